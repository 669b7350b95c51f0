"""The manual's links, and its examples. The blocks of a page run in their order, in one empty folder.

| Block           | Test                                                                             |
|-----------------|----------------------------------------------------------------------------------|
| any `file=NAME` | It is saved under that name                                                      |
| `console`       | Each command after a `$` runs, and prints the lines below it. `...` is any text  |
| `python`        | It runs, and each `print` gives the comment on its line                          |
| `sh`            | It is too slow to run, or needs a network. Its options for kernelipm must exist  |
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import kernelipm
from kernelipm.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    """The language, the file's name and the text of each."""
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def pages_with(*languages):
    chosen = [page for page in PAGES if any(block[0] in languages for block in blocks(page))]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


def anchors(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def assert_shown(shown, printed):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    is_same = doctest.OutputChecker().check_output(shown, printed, flags)
    assert is_same, f"The manual shows:\n{shown}\nThe output is:\n{printed}"


def run_session(text):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(Path(kernelipm.__file__).parents[1]),
    }
    for exchange in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, shown = exchange.removeprefix("./run ").partition("\n")
        if command.startswith("cd "):
            os.chdir(command.removeprefix("cd "))
            continue
        done = subprocess.run(command, shell=True, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, f"{command}\n{done.stderr}"
        assert_shown(shown, done.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.is_file() and (not anchor or anchor in anchors(target)), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pages_with("console", "python")
def test_examples_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for language, name, text in blocks(page):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "console":
            run_session(text)
        elif language == "python":
            exec(text, {})
            shown = re.findall(r"^print\(.*\)  # (.*\n)", text, re.MULTILINE)
            assert_shown("".join(shown), capsys.readouterr().out)


@pages_with("sh")
def test_commands_that_are_not_run_have_their_options(page, capsys):
    text = "".join(text for language, _, text in blocks(page) if language == "sh").replace("\\\n", "")
    for command, arguments in re.findall(r"^(?:\./run )?kernelipm (\w+)(.*)", text, re.MULTILINE):
        assert main([command, "--help"]) == 0
        options = re.findall(r"--[\w-]+", capsys.readouterr().out)
        assert set(re.findall(r"--[\w-]+", arguments)) <= set(options), command
