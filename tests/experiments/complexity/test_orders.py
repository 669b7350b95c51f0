import pytest

from experiments.audit import one_kernel, summary
from experiments.complexity import orders
from experiments.complexity.growth import numerical_growth
from experiments.papers.common.kernel_rows import KernelRow
from experiments.store import read_csv, read_json
from kernelipm import load_kernel
from kernelipm.theory import bound


def test_growth_recovers_known_orders():
    assert numerical_growth(load_kernel("power:q=3"), "large").exponent == pytest.approx(2 / 3, abs=1e-3)
    assert numerical_growth(load_kernel("exponential"), "large").log_power == pytest.approx(2, abs=0.2)
    assert numerical_growth(load_kernel("log"), "small").text == "n^0.5"


@pytest.mark.parametrize(
    ("printed", "relation", "implied"),
    [
        ("q*n^((q + 1)/(2*q))", "same", "uniform"),
        ("n", "slower", "fixed"),
        ("q*n^(3/4)", "same", "some"),
        ("q*n^(1/3)", "faster", "none"),
    ],
)
def test_a_printed_order_is_held_against_the_proved_one(printed, relation, implied):
    found = orders.entry(KernelRow(1, "power", large=printed), "large", bound("power").as_json())
    assert (found["relation"], found["implied"]) == (relation, implied)


@pytest.mark.parametrize("psi", ["0", "sqrt(2 - t)", "t - 1 - log(t)"])
def test_any_kernel_file_passes_through(psi, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kernels").mkdir()
    (tmp_path / "kernels/mine.toml").write_text(f'psi = "{psi}"')
    outputs = [
        tmp_path / f"results/{folder}/mine.json"
        for folder in ("audit", "bounds", "proofs", "certificates", "verified")
    ]
    for path in outputs:
        path.parent.mkdir(parents=True)
    one_kernel.main(*outputs, kernel="mine", work=0.2)
    summary.main(tmp_path / "conditions.csv", kernels=["mine"])
    eligible = "log" in psi
    assert read_csv(tmp_path / "conditions.csv")[0]["eligibility"] == ("proved" if eligible else "refuted")
    assert (read_json(outputs[1])["large"] is not None) == eligible
