"""`kernelipm verify`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from kernelipm.cli.output import JsonFlag, console, print_json, progress_console
from kernelipm.errors import InputError
from kernelipm.verify import ELIGIBLE, LEMMAS, Report, verify

CertificateOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the proofs as JSON, for `kernelipm verify`.")
]

Entry = Mapping[str, Any]

_BARRIER = "psi(t) -> inf as t -> 0 and as t -> inf"


def save_certificate(certificate: dict[str, Any], path: Path) -> None:
    """For the commands that write one. Says on standard error what it lacks, and why."""
    from kernelipm.certificate import write_certificate

    try:
        write_certificate(certificate, path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    entries = {**certificate.get("conditions", {}), "the theorem": certificate.get("theorem", {})}
    entries |= {claim["location"]: claim for claim in certificate.get("claims", [])}
    lacking: dict[str, list[str]] = {}
    for name, entry in entries.items():
        if entry.get("verdict") == "unchecked":
            lacking.setdefault(entry["reason"], []).append(name)
    progress_console.print(f"Certificate: {path}", soft_wrap=True)
    for reason, names in lacking.items():
        progress_console.print(f"Not in it: {_printable('; '.join(names))}: {reason}.", soft_wrap=True)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _ranges(ranges: Mapping[str, str]) -> str:
    return ", ".join(f"{name} in {interval}" for name, interval in ranges.items())


def _statements(entry: Entry) -> list[str]:
    lines = [f"{text} for {_ranges(where)}" if where else text for text, where in entry["statements"]]
    if "grows" in entry:
        fixed = f", with a constant that may depend on {', '.join(entry['fixed'])}" if entry["fixed"] else ""
        lines = [f"{line}, as {entry['grows']} grows{fixed}" for line in lines]
    return lines


def _kernel(kernel: Entry) -> str:
    formula = f"psi(t) = {kernel['psi']}" if "psi" in kernel else f"psi'(t) = {kernel['dpsi']}, psi(1) = 0"
    return formula + (f", with {_ranges(kernel['parameters'])}" if kernel["parameters"] else "")


def _place(entry: Entry) -> str:
    return ", ".join(f"{name} = {value}" for name, value in (entry["witness"] or {}).items())


def _entry(name: str, entry: Entry) -> Iterator[str]:
    """Plain lines, since a table of thousands of claims would take longer to set than to check."""
    problem = f" ({entry['problem']} problems)" if entry.get("problem", "linear") != "linear" else ""
    yield f"  {name}: {entry['verdict']}{problem}" + (f" at {_place(entry)}" if _place(entry) else "")
    yield from (f"      {line}" for line in _statements(entry) or [_BARRIER])


def _eligibility(report: Report) -> str:
    if report.eligible is None:
        return "Eligible: not shown."
    parameters = report.kernel["parameters"] if report.kernel else {}
    if report.eligible:
        return "Eligible: yes" + (", for all parameters." if parameters else ".")
    name = next(x for x in ELIGIBLE if report.conditions.get(x, {}).get("verdict") == "refuted")
    place = _place(report.conditions[name])
    verdict = "not for all parameters" if parameters else "no"
    return f"Eligible: {verdict}: {name} fails" + (f" at {place}." if place else ".")


def _theorem(theorem: Entry) -> Iterator[str]:
    if "updates" not in theorem:
        yield "Theorem: the kernel meets these hypotheses."
        yield from (f"      {line}" for line in _statements(theorem))
        yield "  So for n >= 1, 0 < theta < 1 and tau >= 1, the default steps after one update number at most"
        yield f"      {theorem['inner']}"
        yield "  Its orders in n are not in this file."
        return
    yield "Theorem: inner(a, b, delta, theta, tau, kappa) is the most steps after one update from Psi <= tau,"
    yield "  where each step lies between a and b. A run has at most ceil(log(n/epsilon)/theta) updates."
    yield from _entry("the count", theorem)
    for each in theorem["updates"]:
        yield from _entry(f"{each['update']} updates", each)


def _claims(report: Report) -> Iterator[str]:
    """Each kernel is written once, however often the claims change between them."""
    numbers: dict[int, int] = {}
    previous: Any = ()
    for claim in report.claims:
        if claim["verdict"] == "unchecked":
            continue
        kernel = claim["kernel"]
        if kernel and "index" in kernel:
            kernel = report.kernels[kernel["index"]]
        if kernel is not previous and kernel is None:
            yield "Claims without a kernel:"
        elif kernel is not previous:
            formula = "" if id(kernel) in numbers else f", {_kernel(kernel)}"
            yield f"Claims with kernel {numbers.setdefault(id(kernel), len(numbers) + 1)}{formula}:"
        previous = kernel
        yield from _entry(claim["location"], claim)


def _trust(report: Report, with_lemmas: bool) -> Iterator[str]:
    yield "Taken on trust: this checker with the calculus behind its rules, Python, and python-flint."
    lemmas = [LEMMAS[name] for name in report.trusted if name in LEMMAS]
    if lemmas and not with_lemmas:
        yield f"Also these lemmas, which --lemmas states: {', '.join(lemma.name for lemma in lemmas)}."
    for lemma in lemmas if with_lemmas else ():
        needs = f" For a kernel that meets {', '.join(lemma.needs)}." if lemma.needs else ""
        yield f"Lemma {lemma.name}: {lemma.title}.{needs}"
        yield from (f"      {line}" for line in lemma.statement.splitlines())
    yield from (f"Also, without a proof: {each}" for each in report.trusted if each not in LEMMAS)


def _lines(report: Report, with_lemmas: bool) -> Iterator[str]:
    yield "The certificate is valid."
    if report.kernel:
        yield f"Kernel: {_kernel(report.kernel)}."
    if report.conditions:
        yield "Conditions. One that is proved holds for all parameters; one that is refuted fails for some."
        for name, entry in report.conditions.items():
            yield from _entry(name, entry) if entry["verdict"] != "unchecked" else ()
        yield _eligibility(report)
    yield from _theorem(report.theorem) if report.theorem else ()
    yield from _claims(report)
    if report.unchecked:
        yield f"Unchecked, so nothing is shown about: {'; '.join(report.unchecked)}."
    yield from _trust(report, with_lemmas)


def command(
    file: Annotated[Path, typer.Argument(help="A certificate from audit, bound or check.")],
    seconds: Annotated[float, typer.Option(min=0, help="The CPU time after which it is rejected.")] = 10.0,
    as_json: JsonFlag = False,
    lemmas: Annotated[bool, typer.Option("--lemmas", help="State each lemma that the proofs use.")] = False,
) -> None:
    """Check a certificate with a small program that shares no code with the prover."""
    try:
        report = verify(file, seconds=seconds)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    if as_json:
        print_json(report.as_json())
    elif report.valid:
        typer.echo("\n".join(map(_printable, _lines(report, lemmas))))
    else:
        console.print(f"Rejected: {_printable(report.reason)}", soft_wrap=True)
    if not report.valid:
        raise typer.Exit(1)
