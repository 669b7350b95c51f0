"""The whole proof of a kernel."""

import os

from kernelipm.formula import latex, latex_name
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.proof import Audit, checker_kernel, without_rank
from kernelipm.proof import audit as audited
from kernelipm.report.counts import PROTOCOL
from kernelipm.report.formulas import formulas
from kernelipm.report.manuscript import MACROS, definition
from kernelipm.report.proof.conditions import write_conditions
from kernelipm.report.proof.statements import Statements
from kernelipm.report.proof.theorem import write_theorem
from kernelipm.report.proof.typeset import listed
from kernelipm.theory import Theorem, bound
from kernelipm.verify import CONE, variable

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\makeatletter
\renewcommand\paragraph{\@startsection{paragraph}{4}{0pt}{1.2ex plus .3ex}{-0.6em}{\normalfont\bfseries}}
\makeatother
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\setlength{\emergencystretch}{3em}
\allowdisplaybreaks
"""
_CONVENTIONS = (
    "These are the proofs that the checker accepted. We leave out that a formula is defined, and what the "
    "ranges show at a glance. Where a sum of products is shown to have a sign, no factor in it is negative. "
    "$x \\leftarrow y$ puts $y$ for the $x$ of a cited statement."
)


def _opening(text: Statements, kernel: Kernel) -> str:
    """The ranges, and the values of the other parameters."""
    ranges = checker_kernel(kernel).ranges
    given = [text.math.facts(own.facts(variable(name))) for name, own in ranges.items() if own.ends]
    given += [f"${latex_name(name)} = {latex(x)}$" for name, x in kernel.values.items() if name not in ranges]
    return f"Let {listed(given)}. " if given else ""


def readable_proof(
    kernel: str | os.PathLike[str] | Kernel, audit: Audit | None = None, theorem: Theorem | None = None
) -> str:
    """LaTeX paragraphs that need only amsmath and amssymb. An audit or theorem at hand saves time."""
    kernel = load_kernel(kernel)
    if audit is None or any(x.verdict == "proved" and not x.checked for x in audit.conditions.values()):
        audit = audited(kernel)  # a copy has no proofs
    general = without_rank(kernel)
    if theorem is None or general is not kernel:  # a value that uses n: the proof is for all values
        theorem = bound(general, audit=audit, problem=theorem.problem if theorem else CONE)
    text = Statements()
    text.paragraphs.append(_opening(text, kernel) + _CONVENTIONS)
    write_conditions(text, audit, checker_kernel(kernel))
    if theorem.verdict != "proved":
        text.paragraphs.append("No iteration bound is proved on these ranges.")
        if (theorem := theorem.at_defaults or theorem).verdict == "proved":
            text.paragraphs.append(f"\\paragraph{{At the default values.}} {_opening(text, theorem.kernel)}")
    if theorem.verdict == "proved":
        write_theorem(text, theorem)
    appendix = text.appendix()
    return text.math.typeset("\n\n".join([*text.paragraphs, *appendix])) + "\n"


def proof_document(kernel: Kernel, proof: str) -> str:
    """A file for pdfLaTeX around the text of `readable_proof`."""
    derivatives = "".join(definition(formulas(kernel, PROTOCOL)))
    heading = f"\\section*{{Proofs for a kernel function}}\n{derivatives}\n\n"
    return f"{_PREAMBLE}{MACROS}\\begin{{document}}\n{heading}{proof}\\end{{document}}\n"
