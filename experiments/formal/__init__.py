"""The lemmas, rechecked by Coq. Only the target `formal` needs Coq."""
