"""The table of lemmas as statements for Coq, and the check of a folder of proofs against them."""

from kernelipm.formal.building import generated_files, recheck, require_coq, sources_digest

__all__ = ["generated_files", "recheck", "require_coq", "sources_digest"]
