"""`kernelipm bound`."""

from typing import Annotated, Any

import typer

from kernelipm.cli.kernels import (
    DpsiOption,
    KernelArgument,
    ParameterOption,
    ProblemOption,
    PsiOption,
    chosen_kernel,
)
from kernelipm.cli.output import JsonFlag, console, print_json, stopping_on_a_bug
from kernelipm.cli.verify import CertificateOption, save_certificate
from kernelipm.errors import InputError


def _say(text: str) -> None:
    console.print(text, soft_wrap=True)


def _values(best: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in best["parameters"].items())


def _show(theorem: dict[str, Any]) -> None:
    _say(f"{theorem['kernel']}: {theorem['verdict']}; {theorem['reason']}.")
    if theorem["large"]:
        _say("\nIterations, less the factor log(n/ε):")
        for update in ("large", "small"):
            _say(f"  {update} updates  O({theorem[update]})")
        if theorem["wide"] != theorem["large"]:
            _say(f"  large updates  O({theorem['wide']}) for tau = Theta(n)")
    if theorem["inner"]:
        best, widest = theorem["best"], theorem["best_wide"]
        if best["parameters"]:
            _say(f"  large updates  O({best['large']}) at best, with {_values(best)}")
        if widest["parameters"] and widest["wide"] != best["large"]:
            _say(f"  large updates  O({widest['wide']}) at best for tau = Theta(n), with {_values(widest)}")
        if theorem["fixed"]:
            _say(f"The constants of the orders depend on {', '.join(theorem['fixed'])}.")
        _say("\nSteps after one update, for all n, theta and tau >= 1, at most:")
        _say("  {inner}\n  with Psi_0 = {Psi_0}".format_map(theorem["parts"]))
        for required in theorem["parts"]["requires"]:
            _say(f"  if {required}")
        _say("\nProved on the way:")
        _say("\n".join(f"  {line}" for line in theorem["lemmas"]))
        _say(f"\nRests on the general lemmas {', '.join(theorem['rests_on'])}.")
    if theorem["at_defaults"]:
        _say("\nAt the default parameters:")
        _show(theorem["at_defaults"])


def command(
    kernel: KernelArgument = None,
    psi: PsiOption = None,
    dpsi: DpsiOption = None,
    parameter: ParameterOption = None,
    work: Annotated[
        float, typer.Option(help="The prover's budget per inequality; 1 is a few seconds.")
    ] = 2.0,
    problem: ProblemOption = "symmetric cone",
    certificate: CertificateOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Prove a kernel's iteration bound, for all n and all values of its free parameters."""
    from kernelipm.certificate import certify
    from kernelipm.proof import audit
    from kernelipm.theory import bound

    chosen = chosen_kernel(kernel, psi, dpsi, parameter)
    if certificate and certificate.suffix.lower() == ".toml":
        raise InputError(f"{certificate} is named like a kernel's file; give the certificate a .json name")
    with stopping_on_a_bug("verdict"):
        audited = audit(chosen, work=work) if certificate else None
        theorem = bound(chosen, work=work, audit=audited, problem=problem)
    if as_json:
        print_json(theorem.as_json())
    else:
        _say(f"Read as {chosen.reading}")
        _show(theorem.as_json())
    if certificate:
        save_certificate(certify(chosen, audited, theorem, work=work), certificate)
    if theorem.verdict == "undecided":
        raise typer.Exit(1)
