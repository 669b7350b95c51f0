"""What `kernelipm verify` says, and its limits."""

import json
import resource
from pathlib import Path

import pytest
from typer.testing import CliRunner

from kernelipm.verify import verify

CASES = Path(__file__).parent / "cases"
HEADER = {"format": "kernelipm certificate", "version": 1}
PLAIN = {"rule": "algebra", "variables": ["t"], "bits": 48, "steps": [], "sign": {"rule": "coefficients"}}


def run(*arguments):
    import typer

    from kernelipm.cli.verify import command

    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments))).output


def claim(statement, ranges, proof=PLAIN, kernel=None):
    fields = {"statement": statement, "ranges": ranges, "kernel": kernel, "proofs": [proof]}
    return {"location": "A", "verdict": "proved", **fields}


@pytest.mark.parametrize("name", ["empty_range", "empty_claim"])
def test_nothing_is_proved_on_an_empty_domain(name):
    report = verify(CASES / f"{name}.json")
    assert not report.valid and "empty" in report.reason


@pytest.mark.parametrize(("interval", "valid"), [("(1, p)", True), ("(2, p)", False), ("[2, p]", True)])
def test_a_range_that_depends_on_another_needs_one_point(interval, valid):
    ranges = {"t": "(0, inf)", "p": "[1, 2]", "q": interval}
    assert verify({**HEADER, "claims": [claim("t > 0", ranges)]}).valid == valid


@pytest.mark.parametrize("name", ["high_degree", "spaces"])
def test_the_system_stops_a_check_at_its_limit(name):
    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime

    before = spent()
    assert not verify(CASES / f"{name}.json", seconds=0.2).valid
    assert spent() - before < 1.5  # the limit is the product's promise, and no measure of speed


def test_too_many_claims_are_refused():
    report = verify({**HEADER, "claims": [{"location": "A", "verdict": "unchecked"}] * 100_000})
    assert not report.valid and "20,000 claims" in report.reason


def test_the_output_is_in_proportion_to_the_file(tmp_path):
    kernel = {"kernel": {"psi": "t" + " " * 100_000, "parameters": {}}, "defined": PLAIN}
    claims = [claim("psi(t) > 0", {"t": "(0, 1)"}, kernel=k % 2) for k in range(200)]
    (path := tmp_path / "c.json").write_text(
        json.dumps({**HEADER, "kernels": [kernel] * 2, "claims": claims})
    )
    for flags in ([], ["--json"]):
        output = run(path, *flags)
        assert "valid" in output and len(output) < 2 * path.stat().st_size


def test_it_names_every_lemma_of_a_bound_and_states_them():
    assert {"quadratic_growth", "slow_growth", "tower"} <= {*verify(CASES / "no_slope.json").trusted}
    output = run(CASES / "no_slope.json", "--lemmas")
    assert "psi'''(t) < 0" in output.partition("Theorem")[2]
    assert " 1 > 0" not in output and " 1 = 1" not in output
    assert "Lemma slow_growth: Growth from linear to quadratic" in output


def test_it_names_the_statement_that_fails():
    ((statement, _),) = verify(CASES / "part.json").conditions["normalized"]["statements"]
    assert statement == "psi'(t) = 0"


def test_it_says_that_a_kernel_fails_only_for_some_parameters_and_what_is_unchecked(tmp_path):
    record = json.loads((CASES / "part.json").read_text())
    record["kernel"] = {"psi": "p*(t - 1)", "parameters": {"p": {"range": "[0, 1]"}}}
    record["defined"]["variables"].append("p")
    record["conditions"]["normalized"]["witness"]["p"] = "1"
    record["conditions"]["normalized"]["proofs"] += [{"rule": "arb", "bits": 64}] * 2
    (path := tmp_path / "c.json").write_text(json.dumps(record | {"theorem": {"verdict": "unchecked"}}))
    output = run(path)
    assert "not for all parameters: normalized fails at t = 1, p = 1" in output
    assert "the theorem." in output.partition("Unchecked")[2]
