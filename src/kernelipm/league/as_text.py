"""A table for the terminal."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from kernelipm.league.table import RunTable


def text_table(table: RunTable) -> Text:
    """The best cells are bold and, as bold may be lost, starred."""
    count, each = len(table.labels), len(table.parts)
    groups = [
        [
            [
                (cell.text + ("*" if cell.best else " " * (k >= count)), cell.best)
                for k, cell in enumerate(row)
            ]
            for row in rows
        ]
        for rows in table.groups
    ]
    last = [f"{part} " for part in (table.parts * len(table.columns) if each > 1 else table.columns)]
    header = [(text, False) for text in (*table.labels, *last)]
    columns = zip(header, *(row for rows in groups for row in rows), strict=True)
    widths = [max(cell_len(text) for text, _ in column) for column in columns]
    above = " " * (sum(widths[:count]) + 2 * count)
    for first, name in zip(range(count, len(widths), each), table.columns, strict=True):
        widths[first] += max(cell_len(name) + 1 - sum(widths[first : first + each]) - 2 * (each - 1), 0)
        above += " " * (sum(widths[first : first + each]) + 2 * each - 3 - cell_len(name)) + name + "   "

    def line(row: Sequence[tuple[str, bool]]) -> Text:
        pieces = []
        for k, ((text, best), width) in enumerate(zip(row, widths, strict=True)):
            room, left = " " * (width - cell_len(text)), k < count and table.labels[k] not in ("m", "n")
            pieces.append(Text(text + room if left else room + text, "bold" if best else ""))
        return Text("  ").join(pieces)

    lines = [Text(above.rstrip())] * (each > 1) + [
        line(header),
        Text("─" * (sum(widths) + 2 * len(widths) - 2)),
    ]
    for rows in groups:
        lines += [*map(line, rows), Text()]
    return Text("\n").join(lines)
