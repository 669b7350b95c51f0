"""From the inequalities of a theorem's argument, through the general lemmas, to the iteration bound."""

import re
from collections.abc import Iterator

import sympy

from kernelipm.formula import latex_name
from kernelipm.report.proof.inequality import listed
from kernelipm.report.proof.letters import Letters
from kernelipm.report.proof.typeset import formula, width
from kernelipm.report.theorem import SETTING
from kernelipm.theory import Theorem
from kernelipm.verify import LEMMAS

_LINE = 110  # symbols, of which many stand in fractions
_SHOWN = ("quadratic_growth", "slow_growth", "fast_growth", "envelope", "step_count")


def _lemma(name: str) -> str:
    statement = re.sub(r"\$\$(.*?)\$\$", r"\\[ \1 \\]", LEMMAS[name].statement, flags=re.DOTALL)
    return f"\\paragraph{{{LEMMAS[name].title}.}} \\emph{{General lemma.}} {statement}\n\n"


def _values(values: dict[str, sympy.Expr | None]) -> str:
    return listed([f"${name} = {formula(value)}$" for name, value in values.items() if value is not None])


def _least(psi0: sympy.Expr) -> str:
    if width(whole := formula(psi0)) < _LINE or psi0.func != sympy.Min:
        return f"\n\\[ \\Psi_0 = {whole}, \\]\n"
    return " $\\Psi_0$, the least of\n" + "and\n".join(f"\\[ {formula(x)}, \\]\n" for x in psi0.args)


def _statement(theorem: Theorem) -> str:
    assert theorem.checked
    assert theorem.large is not None and theorem.small is not None

    def order(expr: sympy.Expr) -> str:
        factor = f"\\left({formula(expr)}\\right)" if expr.is_Add else formula(expr)
        return f"O\\left({factor} \\log\\frac{{n}}{{\\varepsilon}}\\right)"

    text = (
        f"\\paragraph{{Theorem.}} {SETTING} "
        r"Let $n \ge 1$, $0 < \theta < 1$ and $\tau \ge 1$. "
        r"After an update, $\Psi$ is at most" + f"{_least(theorem.checked.expression(theorem.checked.Psi_0))}"
        f"and the default steps that restore $\\Psi \\le \\tau$ number at most\n"
        f"\\[ {theorem.as_latex()['parts']['inner']}. \\]\n"
        r"There are at most $\lceil\theta^{-1}\log(n/\varepsilon)\rceil$ updates. "
        r"So with large updates, where $\theta$ is fixed and $\tau = O(n)$, and with small ones, where "
        r"$\theta = \Theta(1/\sqrt{n})$ and $\tau = O(1)$, the steps number"
        f"\n\\[ {order(theorem.large)} \\]\nand\n\\[ {order(theorem.small)}. \\]\n"
    )
    if theorem.best and theorem.best.parameters:
        chosen = _values({latex_name(name): value for name, value in theorem.best.parameters.items()})
        text += f"With {chosen}, the first of these is\n\\[ {order(theorem.best.large)}. \\]"
    return text


def paragraphs(theorem: Theorem, _: Letters) -> Iterator[str]:
    yield from (_lemma(name) for name in theorem.rests_on if name in _SHOWN)
    lines = " \\\\\n".join(f"& {line}" for line in theorem.as_latex()["lemmas"])
    yield f"For this kernel the checker confirms\n\\begin{{align*}}\n{lines}.\n\\end{{align*}}"
    yield _statement(theorem)
