"""From the inequalities of a theorem's argument, through the general lemmas, to the iteration bound."""

import re
from collections.abc import Iterable, Iterator

import sympy

from kernelipm.formula import latex_name
from kernelipm.kernel import t
from kernelipm.proof.claim import Claim
from kernelipm.report.proof.conditions import definitions
from kernelipm.report.proof.inequality import Explainer, between, listed
from kernelipm.report.proof.letters import Letters
from kernelipm.report.proof.typeset import formula, width
from kernelipm.report.theorem import SETTING
from kernelipm.theory import LEMMAS, Theorem
from kernelipm.theory.argument import Argument, Envelope, Inequality

_LINE = 110  # symbols, of which many stand in fractions
_PSI_0, _Z, _Y = sympy.symbols("Psi_0 z y", positive=True)


def _lemma(name: str) -> str:
    statement = re.sub(r"\$\$(.*?)\$\$", r"\\[ \1 \\]", LEMMAS[name].statement, flags=re.DOTALL)
    return f"\\paragraph{{{LEMMAS[name].title}.}} \\emph{{General lemma.}} {statement}\n\n"


def _values(values: dict[str, sympy.Expr | None]) -> str:
    return listed([f"${name} = {formula(value)}$" for name, value in values.items() if value is not None])


def _proofs(inequalities: Iterable[Inequality], names: dict[str, str], letters: Letters) -> str:
    """Of those that are named. The others say that a constant is positive, or the like."""
    explain, known, parts = Explainer(letters), len(letters.names), []
    for label, claim in inequalities:
        if label in names and t in claim.symbols:
            where = f"Let ${between('t', dict(claim.over)[t])}$."
            parts += [where] * (where not in parts) + [explain(names[label], claim)]
    return "\n".join([definitions(letters, known), *parts])


def _plainly(claims: Iterable[Claim]) -> str:
    relations = {"<=": r"\le", ">=": r"\ge"}
    return listed(
        [f"${formula(x.lhs)} {relations[x.relation]} {formula(x.rhs)}$" for x in dict.fromkeys(claims)]
    )


def _growth(theorem: Theorem, argument: Argument, letters: Letters) -> str:
    growth = argument.growth
    values = {"L": growth.L, "a": growth.a, "B": growth.slope}
    names = {"a": r"\psi'' - a", "slope": r"Bt - \psi'"}
    text = _lemma("quadratic_growth" if growth.quadratic else "slow_growth")
    if not growth.quadratic:  # the lemma's p need not be the kernel's
        text = re.sub(
            r"\$[^$]*\$|\\\[.*?\\\]", lambda m: re.sub(r"(?<![\\a-z])p(?![a-z])", r"{\\nu}", m[0]), text
        )
        text = text.replace("at^p", r"at^{\nu}")
        values[r"\nu"] = growth.p
        names = {"a": r"\psi' - at^{\nu}", "slope": r"Bt^{\nu} - \psi'"}
    proofs = _proofs(growth.inequalities(theorem.kernel), names, letters)
    return f"{text}Take {_values(values)}; for $L$, put $t = 1$ in $\\psi''$. {proofs}"


def _envelope(theorem: Theorem, argument: Argument, envelope: Envelope, letters: Letters) -> str:
    free = Envelope(_Y, envelope.r, envelope.rates, envelope.w, envelope.terms)
    values = {"b": argument.b, "y": envelope.y, "m(y)": free.m, "h(y)": free.h}
    names = {"(i)": "z - m(y)", "(ii)": r"z\,h(y) - \psi''"}
    proofs = _proofs(envelope.inequalities(theorem.kernel, argument.b), names, letters)
    return f"Take {_values(values)}, so that $G(z) = {formula(envelope.G(_Z))}$. {proofs}"


def _count(theorem: Theorem, argument: Argument) -> str:
    growth = argument.growth
    monotony = [
        claim
        for envelope in argument.envelopes
        for label, claim in envelope.monotony(theorem.kernel, argument.b, growth.c)
        if label == "(iii)"
    ]
    values = _values({"c": growth.c, r"\sigma": growth.sigma})
    least = " and $G$ the least of those above" * (len(argument.envelopes) > 1)
    return (
        f"{_lemma('step_count')}Take {values}{least}. "
        f"For $z \\ge b + 2c$, $G(z)/z$ does not rise, because {_plainly(monotony)}; "
        "so $\\delta^2/(zG(z))$ rises."
    )


def _least(psi0: sympy.Expr) -> str:
    if width(whole := formula(psi0)) < _LINE or psi0.func != sympy.Min:
        return f"\n\\[ \\Psi_0 = {whole}, \\]\n"
    return " $\\Psi_0$, the least of\n" + "and\n".join(f"\\[ {formula(x)}, \\]\n" for x in psi0.args)


def _statement(theorem: Theorem, argument: Argument) -> str:
    assert theorem.large is not None and theorem.small is not None

    def order(expr: sympy.Expr) -> str:
        factor = f"\\left({formula(expr)}\\right)" if expr.is_Add else formula(expr)
        return f"O\\left({factor} \\log\\frac{{n}}{{\\varepsilon}}\\right)"

    text = (
        f"\\paragraph{{Theorem.}} {SETTING} "
        r"Let $n \ge 1$, $0 < \theta < 1$ and $\tau \ge 1$. "
        r"After an update, $\Psi$ is at most" + f"{_least(argument.growth.psi0)}"
        f"and the default steps that restore $\\Psi \\le \\tau$ number at most\n"
        f"\\[ {formula(argument.steps_from(_PSI_0))}. \\]\n"
        r"There are at most $\lceil\theta^{-1}\log(n/\varepsilon)\rceil$ updates. "
        r"So with large updates, where $\theta$ is fixed and $\tau = O(n)$, and with small ones, where "
        r"$\theta = \Theta(1/\sqrt{n})$ and $\tau = O(1)$, the steps number"
        f"\n\\[ {order(theorem.large)} \\]\nand\n\\[ {order(theorem.small)}. \\]\n"
    )
    if theorem.best and theorem.best.parameters:
        chosen = _values({latex_name(name): value for name, value in theorem.best.parameters.items()})
        text += f"With {chosen}, the first of these is\n\\[ {order(theorem.best.large)}. \\]"
    return text


def paragraphs(theorem: Theorem, letters: Letters) -> Iterator[str]:
    argument = theorem.argument
    assert argument is not None
    yield _growth(theorem, argument, letters)
    yield _lemma("envelope") + "\n\n".join(
        _envelope(theorem, argument, x, letters) for x in argument.envelopes
    )
    lines = " \\\\\n".join(f"& {line}" for line in theorem.as_latex()["lemmas"])
    yield f"For this kernel the lemmas so far give\n\\begin{{align*}}\n{lines}.\n\\end{{align*}}"
    yield _count(theorem, argument)
    yield _statement(theorem, argument)
