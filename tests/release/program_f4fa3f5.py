"""A user's program, written against release f4fa3f5 from its manual. It is never edited."""

import contextlib
import io
import json
import math
from pathlib import Path

import sympy

import kernelipm
from kernelipm.certificate import certify, certify_claims, write_certificate
from kernelipm.claims import Claim, Family, Trial, check_claims, expression, on_trials
from kernelipm.cli import main
from kernelipm.formula import latex, parse_formula, plain
from kernelipm.kernel import n, t
from kernelipm.league import Interrupted
from kernelipm.problems import problem_set
from kernelipm.proof import sharp_range
from kernelipm.report import proof_document, readable_proof
from kernelipm.store import read_csv
from kernelipm.theory import LEMMAS, bound, bound_for_step, implies, unproved
from kernelipm.verify import verify

printed = {}


def command(name, *arguments, status=0):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([name, *arguments, "--json"]) == status
    printed.setdefault(name, []).append(json.loads(output.getvalue()))
    return printed[name][-1]


# Formulas
formula = parse_formula(r"\frac{t^2 - 1}{2} - \ln t", {"t": t})
assert formula.expr == (t**2 - 1) / 2 - sympy.log(t) and r"\frac" in latex(formula.expr)
assert parse_formula(plain(formula.expr), {"t": t}).expr == formula.expr

# Audits and theorems
audit = kernelipm.audit("power")
theorem = bound("power", work=2, audit=audit)
assert audit.eligible and theorem.verdict == "proved" and set(theorem.rests_on) <= set(LEMMAS)
assert theorem.implies("large", n ** sympy.Rational(3, 4), at={"q": 2}).holds
assert not theorem.implies("large", sympy.sqrt(n), at={"q": 2}).holds
assert 1 < theorem.steps(1e6, 0.5, 1e6, q=7) < math.inf and "q" in theorem.best.parameters
assert theorem.as_json()["verdict"] == "proved" and theorem.as_latex()
assert implies(sympy.log(n), sympy.sqrt(n), {}).holds and not implies(n, sympy.sqrt(n), {}).holds
assert not unproved(LEMMAS["recurrence"], kernelipm.load_kernel("log"))
assert bound_for_step("amini2005").verdict == "proved"
quadratic = kernelipm.kernel_from_formula(psi="(t^2 - 1)/2 - log(t) + c*(t - 1)^2", where="c >= 0")
assert sharp_range(quadratic, "convex", sympy.Interval.open(0, sympy.oo)).upper is None
assert r"\begin{document}" in proof_document(kernelipm.load_kernel("log"), readable_proof("log"))

# Certificates
write_certificate(certify("power", audit, theorem), "power.json")
checked = verify("power.json", seconds=60)
assert checked.valid and checked.eligible and checked.theorem["inner"]
assert checked.conditions["e_convex"]["verdict"] == "proved"
assert not verify({"format": "kernelipm certificate", "version": 1, "kernel": 3}).valid

# Claims
Path("paper.claims").write_text("""kernel: power
let h(t) = t^3
A: psi''(t) > 1 for t > 0
B: psi(t) <= (t - 1)^2/2 for t >= 1
    at: t = 2, q = 3
    slip: The sign is reversed.
    replace: <= => >=
C: delta(v) >= sqrt(Psi(v)/2)
D: The start is feasible.
    check: feasible
E: K <= 20*n
    on: runs
insert: rows
F: psi(t) >= (
""")
code = {
    "feasible": lambda: on_trials([Trial({"row": 1}, 4.0, 4.0)], "=", "the printed data"),
    "runs": Family("two runs", lambda: [{"K": 31, "n": 2}, {"K": 40, "n": 8}]),
    "rows": [Claim("G", "t^2 >= 1 for t >= 1")],
}
report = check_claims("paper.claims", code=code, seed=1)
verdicts = [entry["verdict"] for entry in report.claims]
assert verdicts == ["proved", "refuted", "proved", "sampled", "sampled", "proved"]
slip = report.claims[1]
assert slip["witness"]["certified"] and slip["repair_verdict"] == "proved"
assert float(slip["witness"]["lhs"]) == 1.125 and float(slip["witness"]["rhs"]) == 0.5
assert [error["location"] for error in report.errors] == ["F"] and "refuted" in report.as_markdown()
assert expression("paper.claims", "h'(1)") == 3
scalar = kernelipm.check_claims("paper.claims", only=lambda location: location in ("A", "B"))
assert [entry["verdict"] for entry in verify(certify_claims(scalar), seconds=60).claims] == verdicts[:2]


# Comparisons
def halfway(line):
    return min(1.0, line.boundary / 2)


found = kernelipm.compare(["log", "power:q=2,3"], "paired:m=5", step=["dynamic", halfway], workers=1)
assert len({run.kernel for run in found.runs}) == 3 and found.runs[0].iterations > 0 and found.standings
found.write_csv("table.csv")
assert read_csv(Path("table.csv")) and "tabular" in found.as_latex(by_kernel=True)
assert issubclass(Interrupted, BaseException) and len(problem_set("paired:m=5,6")) == 2
posed = kernelipm.load_problem("paired:m=5")
assert kernelipm.solve(posed.problem, step="line_search", start=posed.start).status == "optimal"

# Commands
assert "power" in {each["name"] for each in command("kernels")["kernels"]}
assert command("audit", "log", "--proof", "log.tex", "--certificate", "log.json")["eligible"] is True
assert command("audit", "--psi", "(t - 1)^2")["eligible"] is False
assert command("bound", "power", "--certificate", "theorem.json")["verdict"] == "proved"
assert command("verify", "theorem.json", "--seconds", "60")["eligible"] is True
files = ["--markdown", "report.md", "--latex", "report.tex", "--certificate", "claims.json"]
assert command("check", "paper.claims", *files, "--seed", "2", status=2)["counts"]["refuted"] == 1
assert command("verify", "claims.json", "--seconds", "60")["claims"][0]["verdict"] == "proved"
assert command("verify", "report.md", status=1)["valid"] is False
dossier = command("dossier", "log", "--out", "draft", "--beside", "power")
assert Path(dossier["files"]["pdf"]).read_bytes().startswith(b"%PDF")
assert command("compare", "log", "power", "--problems", "paired:m=5", "--workers", "1")["complete"]
assert command("solve", "paired:m=5", "--step", "line_search")["status"] == "optimal"
assert "Snakefile" in command("init", "study")["written"]
assert command("upgrade", "study")["written"] == kernelipm.upgrade("study").written == []
