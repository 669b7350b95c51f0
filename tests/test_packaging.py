import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import yaml
from packaging.requirements import Requirement

from kernelipm.study.init import write_study

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_conda_environment_is_in_step():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{PROJECT['requires-python']},<3.14"
    assert pip["pip"] == [*PROJECT["dependencies"], "--editable .[cvxpy,dev,peers]"]


def test_the_lock_satisfies_the_project_and_holds_no_address():
    lock = (ROOT / "requirements.lock").read_text()
    pins = [Requirement(line) for line in lock.splitlines()]
    extras = PROJECT["optional-dependencies"]
    wanted = list(
        map(Requirement, PROJECT["dependencies"] + extras["cvxpy"] + extras["dev"] + extras["peers"])
    )
    for system in ({}, {"sys_platform": "darwin", "platform_machine": "x86_64"}):
        versions = {
            pin.name: str(pin.specifier)[2:] for pin in pins if not pin.marker or pin.marker.evaluate(system)
        }
        for each in wanted:
            assert versions[each.name] in each.specifier or not each.marker.evaluate(system)
    assert "://" not in lock


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


def test_the_wheel_holds_the_whole_study(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    names = zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist()
    shipped = {name.removeprefix("kernelipm/_study/") for name in names if "/_study/" in name}
    assert {name for name in shipped if "/." not in name} == set(write_study(tmp_path / "study")[0])
