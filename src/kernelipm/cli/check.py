"""`kernelipm check`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kernelipm.cli.output import JsonFlag, console, print_json, progress_console, stopping_on_a_bug
from kernelipm.cli.verify import CertificateOption, save_certificate
from kernelipm.errors import InputError
from kernelipm.files import write_text

if TYPE_CHECKING:
    from kernelipm.claims import Report

_COLOURS = {"proved": "green", "sampled": "yellow", "refuted": "bold red", "undecided": "yellow"}


def _say(text: str, style: str | None = None) -> None:
    console.print("".join(c if c.isprintable() else " " for c in text), style=style, soft_wrap=True)


def _show(report: "Report") -> None:
    from kernelipm.claims import label

    for kernel in report.kernels:
        _say(f"Kernel {kernel.label}: {kernel.reading}")
    for entry in report.claims:
        _say(f"{entry['location']}: {label(entry)}", _COLOURS[entry["verdict"]])
        details = [
            entry["reading"] or entry["statement"],
            entry["witness"] and f"witness: {entry['witness']['plain']}",
            entry["reason"] and f"why: {entry['reason']}",
            entry["repair_reading"] and f"repair, {entry['repair_verdict']}: {entry['repair_reading']}",
        ]
        for detail in filter(None, details):
            _say(f"    {detail}")
    for remark in (*report.mismatches, *report.remarks):
        _say(f"Note: {remark}.")
    _say(report.summary, "bold")


def _write(path: Path, text: str) -> None:
    try:
        write_text(path, text)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def command(
    file: Annotated[Path, typer.Argument(help="A claims file: one claim a line.")],
    only: Annotated[
        str | None,
        typer.Option(metavar="LOCATION", help='Check the claims whose location starts so, as "Lemma 3".'),
    ] = None,
    markdown: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a report in Markdown.")] = None,
    latex: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a report for pdfLaTeX.")] = None,
    certificate: CertificateOption = None,
    seed: Annotated[int, typer.Option(help="Draws the points of the sampled checks.")] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Prove, sample or refute each claim of a paper."""
    from kernelipm.claims import check_claims

    outputs = [path.resolve() for path in (file, markdown, latex, certificate) if path]
    if len(set(outputs)) < len(outputs):
        raise InputError("the claims file and each report need a path of their own")
    chosen = re.compile(re.escape(only or "") + r"(?![\d.])" * (only or " ")[-1].isdigit())
    with stopping_on_a_bug("verdict"):
        report = check_claims(file, seed=seed, only=None if only is None else lambda x: bool(chosen.match(x)))
    if as_json:
        print_json(report.as_json())
    else:
        _show(report)
    for unread in report.errors:
        where = f"{file}, line {unread['line']}" + f" ({unread['location']})" * bool(unread["location"])
        progress_console.print(f"kernelipm: {where}: {unread['message']}", soft_wrap=True)
    for path, text in ((markdown, report.as_markdown), (latex, report.as_latex)):
        if path:
            _write(path, text())
    if certificate:
        from kernelipm.certificate import certify_claims

        save_certificate(certify_claims(report), certificate)
    if report.errors or report.counts["undecided"] == len(report.claims):
        raise typer.Exit(2 if report.errors else 1)
