"""The standard bounds on tan, cot, tanh and coth, each with the proof that a person would give."""

from collections.abc import Iterator

from flint import fmpq

from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.sketches import Sketch, have, in_turn, lemma, terms
from kernelipm.proof.steps import cut, rises
from kernelipm.verify import PI, ZERO, Domain, Fact, Range, Term, build, fact, substitute, text_of, variable

_Y = variable("y")
_SIN, _COS, _COT, _TANH, _COTH = (build(op, _Y) for op in ("sin", "cos", "cot", "tanh", "coth"))
_QUARTER_TURN, _POSITIVE = Range(ZERO, PI / 2, hi_closed=True), Range(ZERO)


def _rising(end: str, slope: Sketch | None = None) -> Sketch:
    return Sketch(rises("y", end), [None, slope])


def _product(rising: Term, slope: Sketch | None, *others: Term) -> Sketch:
    """Of a factor that rises from 0 at y = 0, and of others that are positive."""
    return in_turn([have(fact(rising, ">="), _rising("lo", slope))], terms([rising, *others]))


def _with_sine(rest: Sketch) -> Sketch:
    """sin y > 0, as it rises from 0 up to y = 1."""
    return in_turn([have(fact(_SIN, ">"), Sketch(cut("y", fmpq(1)), [_rising("lo")]))], rest)


_GROWTH = build("exp", 2 * _Y)
# Each term is ≥ 0: for 0 < y ≤ π/2, and for y > 0.
_OF_COT = {
    1 - _Y * _COT: _with_sine(_product(_SIN - _Y * _COS, _with_sine(terms([_Y, _SIN])), 1 / _SIN)),
    _COT - 1 / _Y + 2 / PI: _rising(
        "hi", _with_sine(_product(_Y - _SIN, None, _Y + _SIN, (_Y * _SIN) ** -2))
    ),
}
_OF_COTH = {
    _Y * _COTH - 1: _product(_Y - _TANH, terms([_TANH**2]), _COTH),
    1 + 1 / _Y - _COTH: in_turn(
        [lemma("tangents", 0, x=2 * _Y)], terms([_GROWTH - (1 + 2 * _Y), 1 / (_Y * (_GROWTH - 1))])
    ),
}


def _instance(general: Term, own: Range, at: Term, proof: Sketch | None) -> Sketch:
    return Sketch(
        {"rule": "instance", "of": general, "ranges": {"y": text_of(own)}, "at": {"y": at}}, [proof]
    )


def standard_bounds(function: Term, domain: Domain, guide: Guide) -> Iterator[tuple[Fact, Sketch]]:
    """Those whose range its argument seems to lie in."""
    if function.op in ("tan", "cot", "tanh", "coth"):
        y = PI / 2 - function.args[0] if function.op == "tan" else function.args[0]
        bounds, own = (_OF_COT, _QUARTER_TURN) if function.op in ("tan", "cot") else (_OF_COTH, _POSITIVE)
        if all(guide.seems(each, domain) for each in own.facts(y)):
            for general, proof in bounds.items():
                yield fact(substitute(general, {"y": y}), ">="), _instance(general, own, y, proof)
