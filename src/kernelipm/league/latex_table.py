"""A table as booktabs floats, split into parts that each fit a page."""

import re
from collections.abc import Iterator, Sequence

from kernelipm.latex import escaped
from kernelipm.league.table import RunTable, TableCell

# In points, at \footnotesize: the table may overhang an article's text by a little on both sides.
_WIDTH, _CHARACTER, _GAP = 440, 4.4, 8
_ROWS = 36
_POWER = re.compile(r"(-?[\d.]+)e([+-]\d+)")
_OPENING = r"""% Needs booktabs. \input this file, or compile it alone, as its first and last lines allow.
\ifx\section\undefined\documentclass{article}\usepackage{booktabs}
\def\aloneend{\end{document}}\begin{document}\fi
"""
_CLOSING = "\\csname aloneend\\endcsname\n"


def latex_table(table: RunTable, caption: str, standalone: bool) -> str:
    parts = [_tabular(table, groups, chosen) for chosen in _column_ranges(table) for groups in _pages(table)]
    floats = []
    for k, tabular in enumerate(parts):
        text = caption if k == 0 else "Continued from the table before."
        floats.append(
            f"\\begin{{table}}[htbp]\n\\centering\n\\caption[Iterations by kernel]{{{text}}}\n\\medskip\n"
            f"\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\\makebox[\\linewidth]{{%\n{tabular}}}\n\\end{{table}}\n"
            + "\\clearpage\n"
            * (k % 10 == 9)  # LaTeX holds only so many floats
        )
    return _OPENING * standalone + "".join(floats) + _CLOSING * standalone


def _pages(table: RunTable) -> Iterator[list[list[list[TableCell]]]]:
    page: list[list[list[TableCell]]] = []
    for group in table.groups:
        for start in range(0, len(group), _ROWS):
            piece = group[start : start + _ROWS]
            if sum(len(rows) + 0.5 for rows in page) + len(piece) > _ROWS + 6:
                yield page
                page = []
            page.append(piece)
    yield page


def _column_ranges(table: RunTable) -> Iterator[range]:
    count, each = len(table.labels), len(table.parts)
    rows = [[cell.text for cell in row] for group in table.groups for row in group]
    heads = [*table.labels, *table.parts * len(table.columns)]
    widths = [_CHARACTER * max(map(len, texts)) + _GAP for texts in zip(heads, *rows, strict=True)]
    first, used = 0, sum(widths[:count])
    for k, name in enumerate(table.columns):
        heading = _CHARACTER * max(map(len, _lines(name))) + _GAP
        width = max(sum(widths[count + k * each :][:each]), heading)
        if k > first and used + width > _WIDTH:
            yield range(first, k)
            first, used = k, sum(widths[:count])
        used += width
    yield range(first, len(table.columns))


def _lines(heading: str) -> list[str]:
    """The values of a name stand under it."""
    return heading.rsplit(":", 1)


def _name(text: str) -> str:
    return f"${text}$" if text in ("m", "n") else escaped(text)


def _number(cell: TableCell) -> str:
    if power := _POWER.fullmatch(cell.text):
        return f"${power[1]}\\cdot10^{{{int(power[2])}}}$"
    text = escaped(cell.text.replace("-", "−"))
    return f"\\textbf{{{text}}}" if cell.best else text


def _tabular(table: RunTable, groups: Sequence[Sequence[Sequence[TableCell]]], chosen: range) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + " \\\\\n"

    count, each = len(table.labels), len(table.parts)
    labels = list(map(_name, table.labels))
    stacks = ["\\\\".join(map(escaped, _lines(table.columns[k]))) for k in chosen]
    names = [
        f"\\begin{{tabular}}[b]{{@{{}}c@{{}}}}{text}\\end{{tabular}}" if "\\\\" in text else text
        for text in stacks
    ]
    if each == 1:
        head = line(labels + names)
    else:
        starts = range(count + 1, count + 1 + each * len(chosen), each)
        head = (
            line([""] * count + [f"\\multicolumn{{{each}}}{{c}}{{{name}}}" for name in names])
            + "".join(f"\\cmidrule(lr){{{start}-{start + each - 1}}}" for start in starts)
            + "\n"
            + line(labels + table.parts * len(chosen))
        )
    numbers = slice(count + chosen.start * each, count + chosen.stop * each)
    body = "\\addlinespace\n".join(
        "".join(
            line([escaped(cell.text) for cell in row[:count]] + [*map(_number, row[numbers])]) for row in rows
        )
        for rows in groups
    )
    align = "".join("r" if label in ("m", "n") else "l" for label in table.labels) + "r" * each * len(chosen)
    return f"\\begin{{tabular}}{{{align}}}\n\\toprule\n{head}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}"
