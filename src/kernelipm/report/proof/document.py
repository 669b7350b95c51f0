"""The whole proof of a kernel."""

import os

from kernelipm.kernel import Kernel, latex_definition, load_kernel
from kernelipm.proof import Audit
from kernelipm.proof import audit as audited
from kernelipm.proof.conditions import Subject
from kernelipm.proof.kinds import on_own_domain
from kernelipm.proof.verdict import Effort
from kernelipm.report.proof.conditions import conditions, definitions, derivatives, setting
from kernelipm.report.proof.letters import Letters
from kernelipm.report.proof.theorem import paragraphs
from kernelipm.theory import Theorem, bound

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb}
\makeatletter
\renewcommand\paragraph{\@startsection{paragraph}{4}{0pt}{1.2ex plus .3ex}{-0.6em}{\normalfont\bfseries}}
\makeatother
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\setlength{\emergencystretch}{3em}
\allowdisplaybreaks
"""
_CONCLUSIONS = {
    "proved": "So $\\psi$ is eligible in the sense of Bai, El Ghami and Roos.",
    "refuted": "So $\\psi$ is not eligible, in the sense of Bai, El Ghami and Roos, on the whole range.",
}


def _opening(subject: Subject) -> tuple[Letters, str]:
    letters = Letters(subject.ranges())
    shown = "" if subject.domain().gap else derivatives(subject, letters)
    return letters, f"{setting(subject)} {definitions(letters, letters.own)} {shown}"


def readable_proof(
    kernel: str | os.PathLike[str] | Kernel, audit: Audit | None = None, theorem: Theorem | None = None
) -> str:
    """LaTeX paragraphs that need only amsmath and amssymb. An audit or theorem at hand saves time."""
    kernel = load_kernel(kernel)
    audit = audit or audited(kernel)
    subject = on_own_domain(Subject(kernel, Effort(2)))
    if theorem is None or subject.kernel is not kernel:  # a value that uses n: the proof is for all values
        theorem = bound(subject.kernel, audit=audit)
    letters, opening = _opening(subject)
    parts = [opening, *conditions(subject, audit, letters)]
    parts.append(_CONCLUSIONS.get(audit.eligibility, "So $\\psi$ is not proved to be eligible."))
    if theorem.verdict != "proved":
        parts.append("No iteration bound is proved on these ranges.")
        if (theorem := theorem.at_defaults or theorem).verdict == "proved":
            letters, opening = _opening(Subject(theorem.kernel, subject.effort))
            parts.append(
                f"\\paragraph{{At the default values.}} The prover shows what the lemmas need. {opening}"
            )
    if theorem.verdict == "proved":
        parts.append(
            r"\paragraph{The iteration bound.} As usual $\Psi(v) = \sum_i \psi(v_i)$ and "
            r"$\delta = \|\nabla\Psi(v)\|/2$; $\rho$ inverts $-\psi'/2$ on $(0, 1]$, "
            r"and $\varrho$ inverts $\psi$ on $[1, \infty)$. "
            r"The default step is $\tilde\alpha = 1/\psi''(\rho(2\delta))$. "
            r"The general lemmas below are kernelipm's own, and are argued in its companion paper. "
            r"They need that $\psi$ is normalized, convex and e-convex, and that $\psi''' < 0$."
        )
        parts += paragraphs(theorem, letters)
    return "\n\n".join(parts) + "\n"


def proof_document(kernel: Kernel, proof: str) -> str:
    """A file for pdfLaTeX around the text of `readable_proof`."""
    heading = f"\\section*{{Proofs for a kernel function}}\n\\[ \\psi(t) = {latex_definition(kernel)} \\]\n"
    return f"{_PREAMBLE}\\begin{{document}}\n{heading}{proof}\\end{{document}}\n"
