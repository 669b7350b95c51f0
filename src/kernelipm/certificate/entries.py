"""One verdict as an entry of a certificate: proofs, a witness, or the reason why it has neither."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

import sympy

from kernelipm.certificate.former import kernels as checked
from kernelipm.certificate.former.expressions import parse, variables
from kernelipm.certificate.former.limits import METER, OverLimit, Rejected
from kernelipm.certificate.former.statements import Statement, prove_all, refutation
from kernelipm.certificate.proofs import Writer
from kernelipm.certificate.steps import Json
from kernelipm.formula import plain
from kernelipm.kernel import Kernel
from kernelipm.proof.exact.budget import GiveUp

_SECONDS = 60.0
_LONG = 5000  # characters; a shorter proof is far from the checker's limits


def unchecked(reason: str, witness: Mapping[str, str] | None = None) -> Json:
    return {"verdict": "unchecked", "reason": reason, **({"witness": dict(witness)} if witness else {})}


def readable(texts: Sequence[str], names: Sequence[str]) -> str:
    """The first spelling that the checker reads, or else the last."""
    for text in texts:
        with suppress(GiveUp), Entries.checker():
            parse(text, variables(*names))
            break
    return text


class Entries:
    def __init__(self, symbols: Mapping[str, sympy.Symbol], kernel: Kernel | None, work: float) -> None:
        self._writer = Writer({**symbols, "β": sympy.Symbol("β", positive=True)}, kernel, work)

    @staticmethod
    @contextmanager
    def checker() -> Iterator[None]:
        """For calls of the checker's own code."""
        METER.start(_SECONDS)
        try:
            yield
        except (Rejected, RecursionError) as reason:
            raise GiveUp(f"the checker cannot follow: {reason}") from None

    def proofs(self, statements: Sequence[Statement]) -> list[Json]:
        with self.checker():
            proofs = [self._writer.prove(statement) for statement in statements]
            if len(str(proofs)) > _LONG:
                _within_limits(statements, proofs)
            return proofs

    def entry(
        self,
        verdict: str,
        lines: list[checked.Line],
        kernel: checked.Kernel | None,
        point: Mapping[str, str] | None = None,
    ) -> Json:
        reason = f"it is {verdict}"
        try:
            with self.checker():
                statements = [checked.statement(line, kernel) for line in lines]
            if verdict == "proved":
                return {"verdict": verdict, "proofs": self.proofs(statements)}
        except GiveUp as failure:
            return unchecked(str(failure))
        for part, statement in enumerate(statements if verdict == "refuted" and point is not None else ()):
            try:
                with self.checker():
                    witness = self._completed(point or {}, statement)
                    proofs = self.proofs(refutation(statement, witness))
                return {
                    "verdict": verdict,
                    "witness": witness,
                    "part": part,
                    "proofs": proofs,
                }
            except GiveUp as failure:
                reason = str(failure)
        return unchecked(reason, point)

    def _completed(self, point: Mapping[str, str], statement: Statement) -> dict[str, str]:
        """The prover's witness leaves out the variables that make no difference."""
        found: dict[str, str] = {}
        for name in statement.ranges:
            known = statement.at({other: parse(text, {}) for other, text in found.items()})
            found[name] = point.get(name) or plain(_inside(*self._writer.ends(known, name)))
        return found


def _within_limits(statements: Sequence[Statement], proofs: list[Json]) -> None:
    """A proof that is too large for the checker is left out. One that is wrong stays, to be rejected."""
    try:
        prove_all(statements, proofs)
    except OverLimit:
        raise
    except Rejected:
        pass


def _inside(lo: sympy.Expr, hi: sympy.Expr) -> sympy.Expr:
    if lo == -sympy.oo:
        return sympy.S.One if hi == sympy.oo else hi - 1
    return lo + 1 if hi == sympy.oo else (lo + hi) / 2
