"""Compiles the hand-written proofs beside the generated statements, and says what Coq has checked."""

import hashlib
import re
import shutil
import subprocess
import tempfile
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from kernelipm.errors import InputError
from kernelipm.files import read_text
from kernelipm.formal.statements import conditions_file, statements_file
from kernelipm.study import visible_files
from kernelipm.verify import LEMMAS

_MAX_BYTES = 10**6
_CHECKED = "checked"
_CITED = "it rests on cited facts about Jordan algebras, and has no statement in the checker's language"

# What is proved beside the lemmas, with its statement.
_THEOREMS = {
    "logarithmic_example": "Conditions.every_condition Logarithmic.logarithmic",
    "hinge_theorem": "HingeStatement.hinge_statement",
}
# The standard library's real numbers and classical logic.
_STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "ClassicalEpsilon.constructive_indefinite_description",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def require_coq() -> None:
    """Raises an InputError that says what to install, unless Coq and Coquelicot are there."""
    with tempfile.TemporaryDirectory() as scratch:
        probe = "From Coquelicot Require Rcomplements."
        if not shutil.which("coqc") or _compile(Path(scratch), "Probe", probe).returncode:
            raise InputError("this needs Coq and Coquelicot; on Debian, `apt install coq libcoq-coquelicot`")


def generated_files() -> dict[str, str]:
    """The text of Conditions.v and Statements.v, by their names without the ending."""
    return {"Conditions": conditions_file(), "Statements": statements_file(LEMMAS)[0]}


def sources_digest(folder: Path) -> str:
    """Changes with any proof in the folder, and with any statement in the table of lemmas."""
    return hashlib.sha256(repr(sorted(_sources(folder).items())).encode()).hexdigest()[:16]


def recheck(folder: Path) -> dict[str, Any]:
    """The content of results/formal.json. `failed` names what should be checked and is not."""
    require_coq()
    sources, refused = _sources(folder), statements_file(LEMMAS)[1]
    cited = [name for name, lemma in LEMMAS.items() if not lemma.parts]
    states = dict.fromkeys(cited, _CITED) | refused
    goals = {name: (f"{name}_proof", f"Statements.{name}_statement") for name in LEMMAS if name not in states}
    goals |= {name: (name, statement) for name, statement in _THEOREMS.items()}
    homes = {name: file for file, text in sources.items() for name in _theorems_in(text)}
    with tempfile.TemporaryDirectory() as scratch:
        failures, proofs = _build(Path(scratch), sources), {}
        for name, (theorem, statement) in goals.items():
            if theorem not in homes:
                states[name] = f"no file has the theorem {theorem}"
            elif homes[theorem] in failures:
                states[name] = failures[homes[theorem]]
            else:
                proofs[name] = f"{homes[theorem]}.{theorem} : {statement}"
        compiled = [file for file in sources if file not in failures]
        state, axioms = _audit(Path(scratch), compiled, list(proofs.values()))
    states |= dict.fromkeys(proofs, state)
    version = subprocess.run(["coqc", "--print-version"], capture_output=True, text=True, check=True)
    return {
        "lemmas": {name: states[name] for name in LEMMAS},
        "theorems": {name: states[name] for name in _THEOREMS},
        "cited": cited,
        "failed": [name for name in (*LEMMAS, *_THEOREMS) if states[name] not in (_CHECKED, _CITED)],
        "axioms": axioms,
        "coq": version.stdout.split()[0],
        "sources": sources_digest(folder),
    }


def _sources(folder: Path) -> dict[str, str]:
    written = {name: read_text(path, _MAX_BYTES) for name, path in visible_files(folder, ".v").items()}
    return written | generated_files()


def _theorems_in(text: str) -> list[str]:
    return re.findall(r"^(?:Theorem|Lemma) ([\w']+)", text, re.MULTILINE)


def _compile(scratch: Path, file: str, text: str) -> subprocess.CompletedProcess[str]:
    (scratch / f"{file}.v").write_text(text, encoding="utf-8")
    command = ["coqc", "-q", "-noglob", f"./{file}.v"]
    return subprocess.run(command, cwd=scratch, capture_output=True, encoding="utf-8", errors="replace")


def _build(scratch: Path, sources: dict[str, str]) -> dict[str, str]:
    """Compiles each file after those that it requires. Returns the reason for each one that is left."""
    required = {
        file: sorted(
            sources.keys() & " ".join(re.findall(r"^Require ([\w\s]+)\.", text, re.MULTILINE)).split()
        )
        for file, text in sources.items()
    }
    try:
        order = list(TopologicalSorter(required).static_order())
    except CycleError as error:
        raise InputError(f"these files of Coq require each other: {', '.join(error.args[1][1:])}") from None
    failures: dict[str, str] = {}
    for file in order:
        if inherited := [failures[other] for other in required[file] if other in failures]:
            failures[file] = inherited[0]
        elif (done := _compile(scratch, file, sources[file])).returncode:
            print(done.stderr, flush=True)
            failures[file] = _failure(file, sources[file], done.stderr)
    return failures


def _failure(file: str, text: str, message: str) -> str:
    """Coq stops at the first error of a file. This names the proof in which that lies."""
    lines = re.findall(r"line (\d+), characters \S+\s+Error", message)
    before = _theorems_in("\n".join(text.splitlines()[: int(lines[0])])) if lines else []
    return (
        f"{file}.v fails"
        + (f" at line {lines[0]}" if lines else "")
        + (f", in {before[-1]}" if before else "")
    )


def _audit(scratch: Path, files: list[str], proofs: list[str]) -> tuple[str, list[str]]:
    """The state of these proofs, each of which must have its very statement; and all that they assume.

    They are asked at once, because Coq takes a second or more for each such question.
    """
    together = "".join(f"let _ := ({proof}) in\n" for proof in proofs)
    text = f"Require {' '.join(files)}.\nDefinition all := {together} tt.\nPrint Assumptions all.\n"
    done = _compile(scratch, "Audit", text)
    if done.returncode:
        return (
            f"a theorem proves another statement: {' '.join(done.stderr.partition('Error:')[2].split())}",
            [],
        )
    axioms = sorted({*re.findall(r"^\S+", done.stdout, re.MULTILINE)} - {"Axioms:", "Closed"})
    if foreign := [axiom for axiom in axioms if axiom not in _STANDARD_AXIOMS]:
        return f"the proofs assume {', '.join(foreign)}", axioms
    return _CHECKED, axioms
