"""The theorem of a certificate of version 1: a fixed chain of lemmas, from a few functions and constants."""

from collections.abc import Callable

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.language import Scope
from kernelipm.verify.limits import insist
from kernelipm.verify.report import Record
from kernelipm.verify.terms import variable

Line = tuple[str, dict[str, str]]  # a relation, and the ranges of its variables other than the parameters

_NEAR, _FAR = {"t": "(0, 1]"}, {"t": "[1, inf)"}


def theorem_of(kernel: KernelFormula, argument: Record) -> tuple[str, list[Line], list[str]]:
    """The bound on the steps after one update, what it asks of the kernel, and the lemmas that it uses."""
    insist(kernel.ranges.keys().isdisjoint(("n", "theta", "tau")), "a parameter is called n, theta or tau")

    def text(given: str, *others: str) -> str:
        """It is parsed alone first, so that it cannot reach out of its place."""
        Scope({name: variable(name) for name in (*kernel.ranges, *others)}).term(given)
        return given if given.isalnum() else f"({given})"

    recipe = _Recipe(text, argument)
    ceilings = [recipe.envelope(each) for each in argument["envelopes"][:8]]
    # The count of the lemma step_count.
    b, c, sigma, psi0 = recipe.b, _least(recipe.cs), recipe.sigma, recipe.psi0
    inner = f"4*(2*{c} + {b}/tau^{sigma})*{psi0}^(1 - {sigma})*{_least(ceilings)}/({c}^2*(1 - {sigma}))"
    facts: list[Line] = [(each, {}) for each in dict.fromkeys(recipe.facts)]
    return inner, facts + recipe.lines, [*recipe.lemmas, "envelope", "tower", "step_count", "cone_step"]


class _Recipe:
    """`facts` are about the parameters, and `lines` about t. 2δ ≥ c·Ψ^σ, where c is the least of `cs`."""

    def __init__(self, text: Callable[..., str], argument: Record) -> None:
        growth, self._text = argument["growth"], text
        self.b, p, a, L = map(text, (argument["b"], growth["p"], growth["a"], growth["L"]))
        B = growth["slope"] and text(growth["slope"])
        self.facts = [f"{a} > 0", f"{self.b} > 0", f"psi''(1) <= {L}"]
        self.lines: list[Line] = [(f"psi'(t) <= {B}*t^{p}", _FAR)] if B else []
        if growth["quadratic"]:
            self.lemmas = ["quadratic_growth"] if B else ["quadratic_growth", "slow_growth"]
            self.facts.append(f"{p} = 1")
            self.lines.append((f"psi''(t) >= {a}", _FAR))
            self.cs, R = [f"sqrt(2*{a})"], f"(sqrt(n) + sqrt(2*tau/{a}))"
            by_slope = f"tau + {B}*theta*{R}^2/(2*(1 - theta))"
        else:
            self.lemmas = ["slow_growth"]
            self.facts += [f"{p} >= 0", f"{p} <= 1"]
            self.lines.append((f"psi'(t) >= {a}*t^{p}", {"t": "[2, inf)"}))
            self.cs, R = [a, f"sqrt({a})"], f"(sqrt(n) + sqrt(2*tau/{a}) + 2*tau/{a})"
            by_slope = f"tau + 4*{B}*theta*(n + tau/{a})/((1 + {p})*(1 - theta)^((1 + {p})/2))"
        by_curvature = f"(sqrt(tau) + sqrt({L}/2)*{R}*theta/(1 - theta + sqrt(1 - theta)))^2"
        self.psi0 = _least([by_curvature, by_slope if B else f"4*(tau + n*{L})/(1 - theta)"])
        self.sigma = f"({p}/(1 + {p}))"

    def envelope(self, envelope: Record) -> str:
        """Adds what one envelope asks for, and returns its G at the largest z of a step.

        On (0, 1], z = b − ψ′ ≥ w·y_d and ψ″ ≤ z·(Σ k·yᵉ)·y_1⋯y_(d−1), for the tower y_0 = yʳ and
        y_j = exp(k_j·(y_(j−1) − 1)). So y_j ≤ V_j, where V_d = z/w and V_(j−1) = 1 + log(V_j)/k_j.
        """
        text, b = self._text, self.b
        y, r, w = text(envelope["y"], "t"), text(envelope["r"]), text(envelope["w"])
        rates = [text(k) for k in envelope["rates"]]
        terms = [(text(k), text(e)) for k, e in envelope["terms"]]
        insist(len(rates) <= 3 and 1 <= len(terms) <= 8, "an envelope has too many rates or terms, or none")
        tower, V = [f"{y}^{r}"], [f"(({b} + 2*{_least(self.cs)}*{self.psi0}^{self.sigma})/{w})"]
        for k, from_top in zip(rates, reversed(rates), strict=True):
            tower.append(f"exp({k}*({tower[-1]} - 1))")
            V.insert(0, f"(1 + log({V[0]})/{from_top})")
        h = "*".join(["(" + " + ".join(f"{k}*{y}^{e}" for k, e in terms) + ")", *tower[1:-1]])
        self.facts += [f"{k} > 0" for k in (w, r, *rates, *(k for k, _ in terms))]
        if rates:
            self.facts.append(f"{w} <= {b}")
        z = f"({b} - psi'(t))"
        for line in (f"{y} > 0", f"{z} >= {w}*{tower[-1]}", f"psi''(t) <= {z}*{h}"):
            self.lines.append((line, _NEAR))
        for _, e in terms:
            self.facts += [f"{e} >= 0", *self._slower_than_z(e, r, w, rates)]
        return "*".join(["(" + " + ".join(f"{k}*{V[0]}^({e}/{r})" for k, e in terms) + ")", *V[1:-1]])

    def _slower_than_z(self, e: str, r: str, w: str, rates: list[str]) -> list[str]:
        """G(z)/z falls from z = b + 2c on: by the lemma `tower`, d log G/d log z ≤ s/(k_d + log(z/w))."""
        if not rates:
            return [f"{e} <= {r}"]
        s = f"{e}/{r}"
        for k in rates[:-1]:
            s = f"(1 + {s}/{k})"
        return [f"{s} <= {rates[-1]} + log(({self.b} + 2*{c})/{w})" for c in self.cs]


def _least(texts: list[str]) -> str:
    return f"min({', '.join(texts)})" if len(texts) > 1 else texts[0]
