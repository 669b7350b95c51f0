"""A dossier as LaTeX: a document of its own, or a part of the author's manuscript."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from kernelipm.latex import booktabs, escaped
from kernelipm.report.theorem import GENERAL_LEMMAS
from kernelipm.verify import LEMMAS

Json = dict[str, Any]

_LINE_LENGTH = 130
MACROS = r"""% A formula or table, made smaller if it is wider than the line; the plot, if it is there.
\providecommand{\dossierfitted}[1]{\sbox0{#1}%
  \[\ifdim\wd0>\linewidth\resizebox{0.99\linewidth}{!}{\usebox0}\else\usebox0\fi\]}
\providecommand{\dossierformula}[1]{\dossierfitted{$\displaystyle#1$}}
\providecommand{\dossierplot}[1]{\IfFileExists{#1}{\noindent\includegraphics[width=\linewidth]{#1}}{}}
"""
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=22mm]{geometry}
\usepackage{amsmath,amssymb,booktabs,graphicx}
\allowdisplaybreaks
\setlength{\emergencystretch}{3em}
\setlength{\parindent}{0pt}\setlength{\parskip}{0.5em}
"""


def _listed(formulas: Sequence[str]) -> str:
    return ", ".join(f"${formula}$" for formula in formulas)


def _displayed(formula: str) -> str:
    return f"\\dossierformula{{{formula}}}\n"


def _centred(body: str) -> str:
    return f"\\dossierfitted{{\\small\\setlength{{\\tabcolsep}}{{4pt}}%\n{body.strip()}}}\n"


def _aligned(displays: Sequence[tuple[str, Sequence[str]]]) -> str:
    rows = []
    for left, (first, *terms) in displays:
        rows.append(f"{left} &= {first}")
        for term in terms:
            if len(rows[-1] + term) > _LINE_LENGTH and len(rows[-1]) > _LINE_LENGTH / 4:
                rows.append(r"&\quad")
            rows[-1] += f" {term}"
    return _displayed("\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}")


def definition(dossier: Json) -> Iterator[str]:
    """From the keys of `formulas`."""
    if words := ". ".join(
        filter(
            None, (dossier["description"].rstrip("."), dossier["source"] and f"Source: {dossier['source']}")
        )
    ):
        yield escaped(words.rstrip(".")) + ".\n\n"
    yield _displayed(r",\qquad ".join([rf"\psi(t) = {dossier['definition']}", *dossier["auxiliary"]]))
    if dossier["ranges"]:
        yield f"for {_listed(dossier['ranges'])}. "
    if dossier["derivatives"]:
        yield "Its derivatives are\n" + _aligned(dossier["derivatives"])
    if dossier["abbreviations"]:
        yield "where\n" + _aligned(dossier["abbreviations"])


def _theorem(dossier: Json) -> Iterator[str]:
    theorem = dossier["theorem"]
    reason = escaped(theorem["reason"].rstrip("."))
    if theorem["verdict"] != "proved":
        yield f"\\textbf{{No theorem is proved}}: {reason}.\n"
        if theorem["large"]:
            yield f"The sampled growth is ${theorem['large']}$ for large updates"
            yield f" and ${theorem['small']}$ for small ones.\n"
        return
    scope = _listed(dossier["defaults"] if theorem["at_defaults"] else dossier["ranges"])
    yield "\\textbf{Theorem} (proved). " + f"Let {scope}. " * bool(scope)
    yield f"{theorem['setting']}\n"
    if theorem["requires"]:
        yield "Let\n" + _displayed(r",\quad ".join(theorem["requires"]) + ".")
    step = "the step of the proofs below" if theorem["requires"] else "the default step"
    yield "To reach $n\\mu < \\varepsilon$, the generic primal-dual\n"
    yield f"algorithm with this kernel and {step} needs\n" + _displayed(theorem["large"])
    yield "iterations with large updates, $\\theta = \\Theta(1)$ and $1 \\le \\tau = O(n)$, and\n"
    yield _displayed(theorem["small"])
    yield "with small updates, $\\theta = \\Theta(1/\\sqrt{n})$ and $1 \\le \\tau = O(1)$.\n"
    if theorem["best_at"]:
        yield f"For {_listed(theorem['best_at'])} the first order is ${theorem['best']}$.\n"
    if theorem["wide"] not in ("", theorem["large"]):
        yield f"If $\\tau = \\Theta(n)$, large updates need only ${theorem['wide']}$"
        choice = _listed(theorem["best_wide_at"])
        yield f", which is ${theorem['best_wide']}$ for {choice}.\n" if choice else ".\n"
    if theorem["fixed"]:
        yield f"The constants in these orders may depend on {_listed(theorem['fixed'])}.\n"
    elif dossier["defaults"] and not theorem["at_defaults"]:
        yield "The constants in these orders do not depend on the parameters.\n"
    yield "The proofs below give an explicit bound for all $n$, $0 < \\theta < 1$ and $\\tau \\ge 1$.\n"
    titles = (f"``{escaped(LEMMAS[name].title)}''" for name in theorem["rests_on"])
    yield f"They rest on the general lemmas {', '.join(titles)}.\n"
    yield f"{GENERAL_LEMMAS}\n"
    if theorem["at_defaults"]:
        yield f"\nOn the whole ranges it is not proved: {reason}.\n"


def _conditions(dossier: Json) -> Iterator[str]:
    rows = [
        [
            f"${row['latex']}$" + ("" if row["required"] else r" $\dagger$"),
            row["verdict"],
            "yes" if row["certified"] else "no",
            escaped(row["remark"]),
        ]
        for row in dossier["conditions"]
    ]
    width = 4 if any(row[3] for row in rows) else 3
    header = ["Condition", "Verdict", "Certificate", "Witness or remark"][:width]
    yield f"\\textbf{{{escaped(dossier['headline'])}}}: {escaped(dossier['reason'].rstrip('.'))}.\n"
    yield "Eligibility does not need the conditions marked $\\dagger$.\n"
    yield _centred(booktabs("lll" + "p{5.5cm}" * (width == 4), header, [[row[:width] for row in rows]]))
    yield escaped(f"{dossier['step']} {dossier['certificate']}") + "\n"
    yield f"\nThe command \\texttt{{kernelipm verify}} checks {escaped(dossier['certificate_file'])}.\n"


def _count(cell: Json, least: float | None) -> str:
    if cell["iterations"] is None:
        return "--"
    number = f"{cell['iterations']:,.1f}" if cell["iterations"] < 1000 else f"{cell['iterations']:,.0f}"
    return (f"\\textbf{{{number}}}" if cell["iterations"] == least else number) + "*" * bool(cell["failed"])


def _protocol(dossier: Json) -> Iterator[str]:
    counts = dossier["counts"]
    mantissa, exponent = f"{counts['eps']:e}".split("e")
    eps = f"{float(mantissa):g} \\cdot " * (float(mantissa) != 1) + f"10^{{{int(exponent)}}}"
    problems = "one seeded problem" if counts["seeds"] == 1 else f"{counts['seeds']} seeded problems"
    yield "Inner iterations" + f" at {_listed(dossier['defaults'])}" * bool(dossier["defaults"])
    yield ", beside other kernels. A parameter with no value has its default.\n"
    yield f"Each count is a shifted geometric mean over {problems} of each kind"
    yield f" ({escaped(', '.join(counts['families']).upper())}),\n"
    yield f"with rank $n = {counts['rank']}$, $\\tau = n$ and $\\varepsilon = {eps}$.\n"
    yield f"The default step, and the scaled one, which is up to {counts['multiple']:g} times as long,"
    yield " run on LP and QP only. The least of a column is bold.\n"
    if any(cell["failed"] for cells in counts["rows"].values() for cell in cells):
        yield "With a star, a run failed and is charged its iteration limit; with a dash, all did.\n"
    yield from (f"Runs failed: {escaped(cause.rstrip('.'))}.\n" for cause in dossier["causes"])


def _counts(dossier: Json) -> Iterator[str]:
    counts = dossier["counts"]
    columns = zip(*counts["rows"].values(), strict=True)
    least = [min(filter(None, (cell["iterations"] for cell in column)), default=None) for column in columns]
    rows = [[escaped(name), *map(_count, cells, least)] for name, cells in counts["rows"].items()]
    steps = Counter(escaped(column["step"].replace("_", " ")) for column in counts["columns"])
    header = ["Step rule", *(f"\\multicolumn{{{width}}}{{c}}{{{step}}}" for step, width in steps.items())]
    thetas = ["$\\theta$", *(f"${column['theta']:g}$" for column in counts["columns"])]
    yield from _protocol(dossier)
    yield _centred(booktabs("l" + "r" * len(least), header, [[thetas], rows]))
    if ranked := [row for row in dossier.get("standings", ()) if row["rank"]]:
        ranks = "; ".join(f"{escaped(row['step'])}: {row['rank']} of {row['of']}" for row in ranked)
        yield f"Its ranks in the league of all kernels are {ranks}.\n"


def body(dossier: Json, proof: str) -> str:
    """`dossier` is from `facts`, with the names of its `plot` and its `certificate_file`."""
    sections = {"Iteration bound": _theorem, "Conditions": _conditions, "Iterations": _counts}
    parts = [f"\\subsection*{{{escaped(dossier['name'])}}}\n", "".join(definition(dossier))]
    parts.append(f"\\dossierplot{{{dossier['plot']}}}\n")
    parts += [f"\\subsubsection*{{{title}}}\n" + "".join(write(dossier)) for title, write in sections.items()]
    return "\n".join([*parts, f"\\subsubsection*{{Proofs}}\n{proof}"])


def fragment(dossier: Json, proof: str) -> str:
    """For \\input."""
    needs = f"% Needs amsmath, amssymb, booktabs and graphicx, and {dossier['plot']} beside the manuscript.\n"
    return needs + MACROS + body(dossier, proof)


def document(dossier: Json, proof: str) -> str:
    return f"{_PREAMBLE}{MACROS}\\begin{{document}}\n{body(dossier, proof)}\n\\end{{document}}\n"
