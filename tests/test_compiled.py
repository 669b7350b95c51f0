import importlib
import math
import sys
from copy import deepcopy

import numba
import numpy as np
import pytest

from kernelipm import solve
from kernelipm.compiled import compiled, machine
from kernelipm.compiled.interpreting import NeedsCompiler, interpreted
from kernelipm.compiled.loop import interpreter
from kernelipm.families import FAMILIES, generate

OUTER = """
import middle
from kernelipm.compiled import jit
from middle import Pair, through

@jit()
def outer(pair: Pair):
    return through() + pair.a + middle.FAR
"""
MIDDLE = """
from kernelipm.compiled import jit
from leaf import FAR, Pair, leaf

@jit()
def through():
    return leaf()
"""
LEAF = """
from typing import NamedTuple
from kernelipm.compiled import jit

NEAR, FAR = {near}, {far}
Pair = NamedTuple("Pair", [(name, int) for name in {fields!r}])

@jit({options})
def leaf():
    return NEAR + {literal}
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Calls `outer` as a new process would, after an edit two files away. Gives its value and cache hits."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "middle.py").write_text(MIDDLE)

    def call(**edits):
        parts = {"near": 0, "far": 0, "literal": 0, "fields": "ab", "options": ""} | edits
        (tmp_path / "leaf.py").write_text(LEAF.format(**parts))
        importlib.invalidate_caches()
        monkeypatch.setattr(machine._notice, "given", False)
        module = importlib.import_module("outer")
        value = module.outer(module.Pair(a=1, b=2))
        del sys.modules["outer"], sys.modules["middle"], sys.modules["leaf"]
        return value, module.outer.dispatcher.stats.cache_hits.total()

    return call


@pytest.mark.parametrize(
    ("edit", "value"),
    [
        ({"literal": 20}, 21),
        ({"near": 30}, 31),
        ({"far": 40}, 41),
        ({"fields": "ba"}, 1),
        ({"options": "fastmath=True"}, 1),
    ],
    ids=str,
)
def test_cached_code_is_kept_until_something_in_it_changes(run, edit, value):
    assert [run(), run(), run(**edit)] == [(1, 0), (1, 1), (value, 0)]


def test_code_without_bounds_checks_is_not_taken_for_code_with_them(run, monkeypatch):
    for checked in (0, 1):
        monkeypatch.setattr(numba.config, "BOUNDSCHECK", checked)
        assert run() == (1, 0)


def test_compiling_is_announced_once_and_loading_is_not(run, capsys):
    run()
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("kernelipm: compiling")
    run()
    assert capsys.readouterr().err == ""


def test_compiling_needs_no_writable_folder(run, tmp_path, monkeypatch, capsys):
    for name in ("__pycache__", "home"):
        (tmp_path / name).touch()  # files, where numba wants folders
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    assert [run(), run()] == [(1, 0), (1, 0)]
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err


@compiled
def below_first(counts):
    return counts[0] - 1, counts[1] * counts[1]


@compiled
def exponential_of_inverse(x):
    return math.exp(1 / x)


def test_cached_code_can_be_loaded_ahead():
    """This alone rests on numba's private index."""
    exponential_of_inverse(1.0)
    fresh = machine.dispatcher(exponential_of_inverse)
    machine.load(fresh)
    assert fresh.signatures == [(numba.float64,)]


def test_python_computes_as_machine_code_does_or_gives_up():
    with interpreted(10):
        assert below_first(np.array([0, 2**20], np.uint32)) == (-1, 2**40)
        assert exponential_of_inverse(0.0) == math.inf
        with pytest.raises(NeedsCompiler):
            exponential_of_inverse(0.001)
    assert exponential_of_inverse(0.001) == math.inf


def test_python_gives_up_on_a_long_job():
    with pytest.raises(NeedsCompiler), interpreted(1000):
        solve(generate("lp", 16).problem)


def leaves(value):
    return [leaf for item in value for leaf in leaves(item)] if isinstance(value, tuple) else [value]


@pytest.mark.parametrize("family", FAMILIES)
def test_each_call_of_a_loop_does_the_same_in_python_and_in_machine_code(family):
    """In the first steps, while rounding is not yet magnified."""
    problem = generate(family, 16).problem
    called = set()

    def both_ways(loop, arguments):
        copies = deepcopy(arguments)
        expected, found = loop.dispatcher(*copies), in_python(loop, arguments)
        for one, other in zip(leaves((expected, copies)), leaves((found, arguments)), strict=True):
            assert type(one) is type(other), loop.__name__
            if one is not None:
                np.testing.assert_allclose(other, one, rtol=1e-6, atol=1e-6, err_msg=loop.__name__)
        called.add(loop)
        return found

    with interpreted(math.inf):
        in_python = interpreter.get()
        interpreter.set(both_ways)
        solve(problem, max_iterations=3)
    assert len(called) > 5
