"""A program written against a release keeps working."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SURFACE = runpy.run_path(str(HERE / "surface.py"))


def surface_of(release):
    return json.loads((HERE / f"surface_{release}.json").read_text())


def test_a_program_of_the_first_release_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(str(HERE / "program_059393b.py"))["solved"]["status"] == "optimal"


def test_a_program_of_the_second_release_runs_and_gets_every_json_key(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = runpy.run_path(str(HERE / "program_f4fa3f5.py"))["printed"]
    for command, keys in surface_of("f4fa3f5")["keys"].items():
        assert set(keys.split()) - SURFACE["key_paths"](printed[command]) == set(), command


def accepts_every_call(now, then):
    now, then = now.split(), then.split()
    optional = {each.strip("*=") for each in now if each.endswith("=")}
    required = {each.strip("*") for each in then if not each.endswith("=")}
    in_order = [each.strip("=") for each in then if not each.startswith("*")]
    return (
        [each.strip("=") for each in now[: len(in_order)]] == in_order
        and {each.strip("*=") for each in then} <= {each.strip("*=") for each in now}
        and {each.strip("*=") for each in now} <= optional | required
    )


@pytest.mark.parametrize("release", ["059393b", "f4fa3f5"])
def test_released_names_arguments_and_flags_remain(release):
    released = surface_of(release)
    now = SURFACE["surface"](released["flags"])
    assert released["names"].keys() - now["names"].keys() == set()
    changed = {
        name: (then, now["names"][name])
        for name, then in released["names"].items()
        if not accepts_every_call(now["names"][name], then)
    }
    assert changed == {}
    for command, flags in released["flags"].items():
        assert set(flags.split()) <= set(now["flags"][command].split())
