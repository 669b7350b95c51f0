"""Values as Markdown. Whatever is not marked as Markdown is text, and is escaped."""

import math
import re
from collections.abc import Iterable, Sequence

_SPECIAL = re.compile(r"""[\\`*_{}\[\]<>#|$@~^&!"']|-(?=-)|\.(?=\.)|^[-+:]|(?<=^\d)[.)](?= )""")


class Markdown(str):
    """Markup that the project wrote, as opposed to text."""


def number(value: object, digits: int = 3) -> Markdown:
    """Whole numbers in full, others to `digits` significant digits; a dash for an empty cell."""
    if value is None or value == "":
        return Markdown("–")
    if re.fullmatch(r"-?\d{1,15}", str(value)):
        return Markdown(f"{int(str(value)):,}".replace("-", "−"))
    x = float(str(value))
    if not math.isfinite(x):
        return Markdown("–" if math.isnan(x) else "∞" if x > 0 else "−∞")
    mantissa, exponent = f"{x:.{digits - 1}e}".split("e")
    if x and not -3 <= int(exponent) < 6:
        factor = "" if float(mantissa) == 1 else f"{mantissa} × ".replace(" ", "\u00a0")
        return Markdown(f"{factor}10^{int(exponent)}^".replace("-", "−"))
    decimals = max(0, digits - 1 - int(exponent))
    return Markdown(f"{float(f'{mantissa}e{exponent}'):,.{decimals if x else 0}f}".replace("-", "−"))


def shown(value: object) -> Markdown:
    """What a template prints for a value."""
    if isinstance(value, Markdown):
        return value
    if value is None or isinstance(value, int | float):
        return number(value)
    return Markdown(_SPECIAL.sub(r"\\\g<0>", " ".join(str(value).split())))


def code(text: object) -> Markdown:
    line = " ".join(str(text).split())
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    return Markdown(f"{fence} {line} {fence}" if line else "")


def listing(text: str) -> Markdown:
    fence = "`" * (3 + max(map(len, re.findall("`+", text)), default=0))
    return Markdown(f"\n{fence}\n{text.strip()}\n{fence}\n")


def maths(latex: str) -> Markdown:
    return Markdown(f"${' '.join(latex.split())}$" if latex else "")


def joined(*parts: object) -> Markdown:
    """Text, numbers and Markdown, one after the other."""
    return Markdown(
        "".join(
            " " * part.startswith(" ") + shown(part) + " " * part.endswith(" ")
            if type(part) is str
            else shown(part)
            for part in parts
        )
    )


def listed(items: Iterable[object], last: str = "and") -> Markdown:
    """a, b and c."""
    *most, final = [shown(item) for item in items] or [Markdown("none")]
    return Markdown(f"{', '.join(most)} {last} {final}" if most else final)


def table(
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    caption: str = "",
    *,
    align: str = "",
    widths: Sequence[float] = (),
    group: int = 0,
    label: str = "",
    style: str = "",
) -> Markdown:
    """`align` has l, c or r for each column, and every other `group` of rows is shaded.

    On paper, `style` may be dense, whole (dense and on one page), formulas (full-size fractions in the second
    column) or wide (whole, and shrunk to fit: two columns of labels, then groups of three).
    """
    rules = [{"l": ":--", "c": ":-:", "r": "--:"}[side] for side in align.ljust(len(header), "l")]
    lines = [[Markdown(cell) for cell in header], [Markdown(rule) for rule in rules], *rows]
    body = "".join("| " + " | ".join(map(shown, line)) + " |\n" for line in lines)
    identifier = f"#tbl:{label}" if label else ""
    attributes = f'{identifier} .table group="{group}" widths="{" ".join(map(str, widths))}" look="{style}"'
    return Markdown(f"\n\n::: {{{attributes}}}\n{body}\n{': ' + caption if caption else ''}\n:::\n\n")
