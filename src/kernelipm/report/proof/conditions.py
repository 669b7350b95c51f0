"""A paragraph for each condition of an audit: its proof, its witness, or that it has neither."""

from kernelipm.formula import latex, latex_name, parse
from kernelipm.latex import escaped
from kernelipm.proof import CONDITIONS, Audit, Finding
from kernelipm.report.proof.statements import Statements, condition_formula, condition_title
from kernelipm.report.proof.trees import call, name
from kernelipm.report.proof.typeset import listed
from kernelipm.verify import KernelFormula

_CONCLUSIONS = {
    "proved": "So $\\psi$ is eligible in the sense of Bai, El Ghami and Roos.",
    "refuted": "So $\\psi$ is not eligible, in the sense of Bai, El Ghami and Roos, on the whole range.",
}


def _number(text: str) -> str:
    return latex(parse(text, limit=len(text)))


def _refutation(finding: Finding) -> str:
    assert finding.witness
    point = listed([f"${latex_name(x)} = {_number(value)}$" for x, value in finding.witness.point.items()])
    if finding.witness.rhs == "inf":
        return f"This is false: $\\psi$ stays bounded in the tail that starts at {point}."
    sides = listed([f"${_number(x)}$" for x in (finding.witness.lhs, finding.witness.rhs)])
    return f"This is false at {point}, where the two sides are {sides}."


def _without_proof(finding: Finding) -> str:
    if finding.witness:
        return _refutation(finding)
    if finding.checked and finding.checked.trusted:
        trusted = escaped("; ".join(finding.checked.trusted))
        return f"\\emph{{This is taken on trust:}} {trusted}. The ground for it: {escaped(finding.reason)}."
    return f"This is not proved: the audit's verdict is {finding.verdict}."


def write_conditions(text: Statements, audit: Audit, kernel: KernelFormula) -> None:
    for condition, finding in audit.conditions.items():
        checked = finding.checked
        if finding.verdict == "proved" and checked and checked.statements:
            if (own := checked.claim.kernel) and own is not kernel:
                moved = text.math(call("psi", name("t"), primes=int(own.key == "dpsi")), "=", own.typed)
                text.paragraphs.append(
                    f"In the next condition, $t$ is rescaled to start at 0 and to keep 1: {moved}."
                )
            for proved in checked.statements:
                text.statement(proved)
        else:
            optional = "" if CONDITIONS[condition].required else " Eligibility does not need it."
            heading = f"\\paragraph{{{condition_title(condition)}:}} {condition_formula(condition)}."
            text.paragraphs.append(f"{heading} {_without_proof(finding)}{optional}")
    text.paragraphs.append(_CONCLUSIONS.get(audit.eligibility, "So $\\psi$ is not proved to be eligible."))
