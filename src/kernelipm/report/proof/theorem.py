"""The count of the steps after one update, the theorem, and the way from the count to each order."""

from collections.abc import Iterator

from kernelipm.latex import escaped
from kernelipm.report.proof.outline import Outline
from kernelipm.report.proof.statements import Statements
from kernelipm.report.proof.trees import call, name
from kernelipm.report.proof.typeset import listed
from kernelipm.report.theorem import setting
from kernelipm.theory import CheckedTheorem, Order, Theorem
from kernelipm.verify import (
    COUNTS,
    HANDICAP,
    Claim,
    Fact,
    N,
    Scope,
    Term,
    Verdict,
    bounded,
    build,
    parts,
    substitute,
    variable,
)

_UPDATES = {"large": "Large updates", "wide": "A wide neighbourhood", "small": "Small updates"}
_SYMBOLS = {
    "delta(v)": name("delta"),
    "d_s": name("d_s"),
    "dx_ds": call("dot", name("d_x"), name("d_s")),
    "f(alpha)": call("f", name("alpha")),
    "f_1(alpha)": call("f_1", name("alpha")),
}
_NOTATION = (
    r"\paragraph{The iteration bound.} As usual $\Psi(v) = \sum_i \psi(v_i)$ and "
    r"$\delta = \|\nabla\Psi(v)\|/2$, and $\rho$ inverts $-\psi'/2$ on $(0, 1]$. "
    r"The default step is $\tilde\alpha = 1/(r^2\psi''(\rho(2\delta)))$, where %s. "
    r"$K$ is the most steps that follow one update, "
    r"and $K_0$ the most that lead from $\Psi \le \Psi_0$ to $\Psi < \tau$."
)
_ALONG_A_STEP = (
    r"A step $\alpha$ along the scaled directions $d_x$ and $d_s$ changes $\Psi$ by $f(\alpha)$, and "
    r"$f_1(\alpha) = (\Psi(v + \alpha d_x) + \Psi(v + \alpha d_s))/2 - \Psi(v)$."
)
_SETTING = Claim("n >= 1 for n >= 1, 0 < theta < 1, tau >= 1").domain.facts
_ALPHA = variable("alpha")
_LOG = build("log", N / variable("epsilon"))


def write_theorem(text: Statements, theorem: Theorem) -> None:
    checked = theorem.checked
    assert checked
    kernel = checked.method.kernel
    scope = Scope({"n": N, "alpha": _ALPHA}, kernel, kernel.parameters, vectors=True)
    for written, tree in _SYMBOLS.items():
        text.math.known_as(scope.term(written), tree)
    r = r"$r = \sqrt{1 + 2\kappa}$" if theorem.problem == HANDICAP else r"$r = 1$ and $\kappa = 0$"
    text.paragraphs.append(_NOTATION % r + (f" {_ALONG_A_STEP}" if checked.requires else ""))
    text.paragraphs.append(_statement(text, theorem, checked))
    shown: list[Order] = []
    for order in theorem.orders.values():
        # A wide neighbourhood is a case of large updates.
        if not any(_says(earlier, order) for earlier in shown):
            text.paragraphs.append("\n".join(_order(text, order, checked)))
            shown.append(order)


def _says(earlier: Order, order: Order) -> bool:
    is_as_wide = earlier.update == order.update or (earlier.update, order.update) == ("large", "wide")
    return is_as_wide and earlier.order is order.order and earlier.given == order.given


def _statement(text: Statements, theorem: Theorem, checked: CheckedTheorem) -> str:
    (count,), math = checked.count.statements, text.math
    number, steps = text.statement(count), count.statement.goal.right
    shortest, longest = (substitute(each, {steps.bound: variable("delta")}) for each in steps.args[:2])
    lengths = (
        math(_ALPHA, "=", longest) if shortest is longest else math(shortest, "<=", _ALPHA, "<=", longest)
    )
    requires = f", and let {math.facts(checked.requires)}" if checked.requires else ""
    sentences = [
        f"\\paragraph{{Theorem.}} {setting(theorem.problem)}",
        f"Let $n \\ge 1$, $0 < \\theta < 1$ and $\\tau \\ge 1${requires}.",
        f"Take steps of length {lengths}.",
        f"By {number}, the steps after one update number {math.fact(count.statement.goal)}.",
        f"By {text.lemma('outer_count')}, $n\\mu < \\varepsilon$ holds after at most "
        r"$\lceil\theta^{-1}\log(n/\varepsilon)\rceil$ updates. So a run has the order of "
        r"$K/\theta$, times $\log(n/\varepsilon)$.",
    ]
    return "\n".join(sentences)


def _order(text: Statements, order: Order, checked: CheckedTheorem) -> Iterator[str]:
    math, claim = text.math, order.verdict.claim
    # The theorem has stated its own setting.
    own = [each for each in claim.domain.facts if each not in _SETTING]
    title = _UPDATES[order.update] + (", with a choice" if order.choice else "")
    yield f"\\paragraph{{{title}.}} Let {math.facts(own)}."
    if order.verdict.trusted:
        yield f"\\emph{{This is taken on trust:}} {escaped('; '.join(order.verdict.trusted))}."
    else:
        yield from _from_count(text, order.verdict, checked.Psi_0)
    fixed = listed([math(variable(x)) for x in claim.fixed])
    total = math.order(order.order * _LOG)
    yield f"So the steps number {total}, with a constant that depends only on {fixed}."


def _from_count(text: Statements, verdict: Verdict, Psi_0: Term) -> Iterator[str]:
    """The proof has about a hundred steps of arithmetic. Its start, its main bounds and its end are shown."""
    math, claim, (evidence,) = text.math, verdict.claim, verdict.evidence["orders"]
    start, C = (claim.domain.term(evidence[key]) for key in ("start", "constant"))
    ((f, g),) = claim.orders(claim.domain)
    proof = Outline(bounded(claim, f, g, evidence)[1], evidence["proofs"][1])
    steps = list(_unconditional(proof))
    cited = [step.step["of"] for step in steps if step.rule == "cite"]
    counts = [each for each in cited if each.statement.goal.right.op in COUNTS]
    numbers = listed(list(dict.fromkeys(map(text.statement, counts))))
    yield f"For {math(N, '>=', start)}, the checked proof bounds the parts of {numbers} one by one."
    if estimates := _estimates(steps, [each.statement.goal.left for each in counts], Psi_0):
        yield f"On the way it finds {listed([math(x.right, '<=', x.left) for x in estimates])}."
    if proof.needs_boxes:
        yield r"\emph{One of its steps is left to boxes.}"
    letter = math.symbol(name("C"))
    yield f"It ends with {math(f, '<=', letter * g)}, for {math(letter, '=', C)}."


def _unconditional(proof: Outline) -> Iterator[Outline]:
    """The steps whose goals hold on the whole domain, each before its parts."""
    yield proof
    if proof.rule in ("have", "chain", "monotone", "terms", "rewrite", "cite", "lemma"):
        for part in proof.parts[-1:] if proof.rule == "lemma" else proof.parts:
            yield from _unconditional(part)


def _estimates(steps: list[Outline], counts: list[Term], Psi_0: Term) -> list[Fact]:
    """The last word of the proof on Ψ₀, and on each logarithm or minimum of the count that has Ψ₀ in it."""
    found = []
    for part in parts(*counts):
        if part is Psi_0 or (part.op in ("log", "min", "max") and Psi_0 in parts(part)):
            bounds = (x.goal for x in steps if x.goal.right is part and x.goal.is_inequality)
            found += [each for each in bounds if Psi_0 not in parts(each.left)][:1]
    return found
