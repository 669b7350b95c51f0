"""A bound B on the steps from Ψ₀: by the recurrence, if each lowers Ψ by k·Ψ^(1−γ), with k = Ψ₀^γ/(γB)."""

from contextlib import suppress

from kernelipm.proof.deduction.forms import product, same, surface, surface_of, total
from kernelipm.proof.deduction.search import FAILURES, Script, Search
from kernelipm.proof.formulas import factors_of
from kernelipm.verify import HALF, ONE, Fact, Statement, Step, Term, substitute, variable


def by_recurrence(search: Search, statement: Statement) -> Step | None:
    goal = statement.goal
    count = next((x for x in surface_of(goal) if x.op == "steps"), None)
    if count is None or goal.right is not count or not goal.is_inequality:
        return None
    lo, hi, Psi_0, tau, kappa = count.args[:5]
    rounded = goal.left.args[0] if goal.left.op == "ceil" else goal.left
    main = total(x for x in (rounded.args if rounded.op == "+" else [rounded]) if x.names >= Psi_0.names)
    exponents = [x.args[1] for x in surface(main) if x.op == "^" and x.args[0] is Psi_0]
    delta = statement.domain.fresh("delta")
    functions = {
        name: [delta, substitute(step, {count.bound: variable(delta)})]
        for name, step in (("lo", lo), ("hi", hi))
    }
    for gamma in dict.fromkeys([*exponents, *([ONE] if Psi_0 in factors_of(main) else []), HALF, ONE]):
        at = {
            "k": _rate(main, Psi_0**gamma, gamma),
            "gamma": gamma,
            "Psi_0": Psi_0,
            "tau": tau,
            "kappa": kappa,
        }
        step = {"rule": "lemma", "name": "recurrence", "part": 1, "at": at, "functions": functions}
        with suppress(*FAILURES):
            return _counted(search.script(statement).then(step), count, main)
    return None


def _rate(main: Term, power: Term, gamma: Term) -> Term:
    """k, with the power of Ψ₀ cancelled if the bound has it as a factor."""
    others = [x for x in factors_of(main) if not same(x, power)]
    is_factor = len(others) == len(list(factors_of(main))) - 1
    return 1 / (gamma * product(others)) if is_factor else power / (gamma * main)


def _counted(script: Script, count: Term, main: Term) -> Step:
    """The lemma's bound is the main part of the goal's."""
    search, goal = script.search, script.statement.goal
    own = script.domain.facts[-1].left
    script = script.have(Fact(main, ">=", count), {"rule": "chain", "through": own})
    step = {"rule": "chain", "through": main}
    return script.closed(search.apply(script.statement, step)) if goal.left is not main else script.closed()
