"""`kernelipm audit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kernelipm.cli.kernels import (
    DpsiOption,
    KernelArgument,
    ParameterOption,
    PsiOption,
    WorkOption,
    chosen_kernel,
)
from kernelipm.cli.output import (
    JsonFlag,
    console,
    print_json,
    print_table,
    progress_console,
    stopping_on_a_bug,
)
from kernelipm.cli.verify import CertificateOption, save_certificate
from kernelipm.errors import InputError

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel
    from kernelipm.proof import Audit, Finding

_ANSWERS = {"proved": "yes", "refuted": "no", "sampled": "not proved", "undecided": "undecided"}


def _evidence(finding: "Finding") -> str:
    if (witness := finding.witness) is None:
        return finding.domain if finding.verdict == "proved" else finding.reason
    sides = finding.reason or f"left {witness.lhs}, right {witness.rhs}"
    return f"{witness.place}: {sides}"


def _show(result: "Audit") -> None:
    console.print(f"Read as {result.reading}", soft_wrap=True)
    findings = result.conditions | (
        {"closed_form_step": result.closed_form_step} if result.closed_form_step else {}
    )
    rows = ((name, f.statement, f.verdict, _evidence(f)) for name, f in findings.items())
    print_table(result.kernel, ("condition", "statement", "verdict", "domain or witness"), rows)
    for part in filter(None, (result, result.at_defaults)):
        where = "" if part is result else f" at the defaults, {part.kernel}"
        reason = part.reason.removeprefix("not eligible: ")
        console.print(f"Eligible{where}: {_ANSWERS[part.eligibility]}; {reason}.", soft_wrap=True)


def _document(kernel: "Kernel", result: "Audit", work: float) -> str:
    from kernelipm.report import proof_document, readable_proof
    from kernelipm.theory import bound

    return proof_document(kernel, readable_proof(kernel, result, bound(kernel, work=work, audit=result)))


def _save(document: str, path: Path) -> None:
    from kernelipm.store import write_text

    try:
        write_text(path, document)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    progress_console.print(f"Proof: {path}", soft_wrap=True)


def command(
    kernel: KernelArgument = None,
    psi: PsiOption = None,
    dpsi: DpsiOption = None,
    parameter: ParameterOption = None,
    work: WorkOption = 2.0,
    certificate: CertificateOption = None,
    proof: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the proofs and the theorem as a LaTeX document."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Prove or refute the conditions on a kernel, for all t and all values of its free parameters."""
    from kernelipm.proof import audit

    chosen = chosen_kernel(kernel, psi, dpsi, parameter)
    for path in filter(None, (certificate, proof)):
        if path.suffix.lower() == ".toml":
            raise InputError(f"{path} is named like a kernel's file; choose another ending")
    if certificate and proof and certificate.resolve() == proof.resolve():
        raise InputError("the certificate and the proof need a file each")
    with stopping_on_a_bug("verdict"):
        result = audit(chosen, work=work)
        document = _document(chosen, result, work) if proof else ""
    if as_json:
        print_json(result.as_json())
    else:
        _show(result)
    if certificate:
        from kernelipm.certificate import certify

        save_certificate(certify(chosen, result, work=work), certificate)
    if proof:
        _save(document, proof)
    if result.eligibility == "undecided":
        raise typer.Exit(1)
