import json
import subprocess
import sys

import numpy as np
import pytest

from kernelipm import load_kernel
from kernelipm.cli import main, starting
from kernelipm.families import generate
from kernelipm.kernel.stored import StoredKernel, stored_kernel

PROGRAM = """
import sys
from kernelipm.cli import main

status = main(sys.argv[1:])
print(*(name for name in ("numba", "sympy") if name in sys.modules), file=sys.stderr)
sys.exit(status)
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KERNELIPM_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.mark.parametrize("kernel", ["log", "choi2012:p=2"])
def test_a_small_solve_never_imports_numba_and_sympy_only_the_first_time(kernel):
    for family, imported in (("lp", ["sympy"]), ("qp", [])):
        command = [sys.executable, "-c", PROGRAM, "solve", f"{family}:n=16", "--kernel", kernel, "--json"]
        process = subprocess.run(command, capture_output=True, text=True, check=True)
        report = json.loads(process.stdout)
        assert process.stderr.split() == imported and report["kernel"] == kernel
        assert report["objective"] == pytest.approx(generate(family, 16, 1).optimum)


def test_a_solve_that_proves_long_starts_again_and_logs_each_step_once(monkeypatch, capsys):
    def logged_steps():
        assert main(["solve", "lp:n=16"]) == 0
        return [line.split()[0] for line in capsys.readouterr().err.splitlines() if line.startswith(" ")]

    in_python = logged_steps()
    monkeypatch.setattr(starting, "MAX_PASSES", 6000)  # about half of what it takes
    assert logged_steps() == in_python and in_python[:3] == ["step", "0", "1"]


@pytest.mark.parametrize("name", ["log", "cai2014", "bouhenache2024:p=3"])
def test_a_stored_kernel_has_the_bits_of_its_formula_also_beyond_its_pieces(name):
    stored_kernel(name)
    stored, points = stored_kernel(name), np.r_[-1, 0, 1, np.geomspace(1e-9, 1e12, 200)]
    assert isinstance(stored, StoredKernel)
    assert stored.dpsi(points).tolist() == load_kernel(name).dpsi(points).tolist()


def test_an_edited_kernel_is_not_taken_from_the_store(tmp_path):
    path = tmp_path / "mine.toml"
    for power in (2, 2, 3):
        path.write_text(f'dpsi = "t - 1/t^{power}"')
        assert stored_kernel(str(path)).dpsi(2.0) == pytest.approx(2 - 2.0**-power)


def test_a_kernel_that_needs_the_rank_is_not_stored(cache):
    assert stored_kernel("choi2012:p=log(n)") is load_kernel("choi2012:p=log(n)")
    assert not cache.exists()


def test_a_damaged_store_is_renewed(cache):
    stored_kernel("log")
    (path,) = cache.glob("kernels/*")
    whole = path.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", b"text", whole[:middle], whole[:middle] + b"\xff" * 8 + whole[middle + 8 :]):
        path.write_bytes(damaged)
        assert stored_kernel("log") is load_kernel("log")
        assert isinstance(stored_kernel("log"), StoredKernel)


def test_a_solve_needs_no_writable_store(cache):
    cache.touch()  # a file, where a folder is wanted
    assert main(["solve", "lp:n=16", "--json"]) == 0
