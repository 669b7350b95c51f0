"""One kernel's dossier, from its formula alone."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from kernelipm.certificate import certify, write_certificate
from kernelipm.errors import InputError
from kernelipm.files import replacing, write_text
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.latex import plain_name
from kernelipm.proof import audit
from kernelipm.report.counts import BESIDE, PROTOCOL, runs_of
from kernelipm.report.curves import curves
from kernelipm.report.facts import facts
from kernelipm.report.formulas import formulas
from kernelipm.report.manuscript import body, document
from kernelipm.report.pdf import as_pdf
from kernelipm.report.plots import draw
from kernelipm.report.proof import readable_proof
from kernelipm.theory import bound
from kernelipm.verify import CONE, verify

KernelLike = str | os.PathLike[str] | Kernel

_MAX_NAME_BYTES = 150


@dataclass(frozen=True)
class Dossier:
    """The files that were written, and the JSON of `audit`, `bound` and `verify` that they rest on."""

    kernel: str
    reading: str
    files: dict[str, Path]
    audit: dict[str, Any]
    theorem: dict[str, Any]
    certificate: dict[str, Any]
    counts: dict[str, Any]

    def as_json(self) -> dict[str, Any]:
        return {**asdict(self), "files": {kind: str(path) for kind, path in self.files.items()}}


def _files(name: str, out: Path, overwrite: bool) -> dict[str, Path]:
    """Checked before the work starts."""
    if not name.strip(" .") or set(name) & set("/\\\0") or len(os.fsencode(name)) > _MAX_NAME_BYTES:
        raise InputError(f"{name[:40]!r} cannot name a file; choose a shorter name, without slashes")
    files = {
        "pdf": out / f"{name}.pdf",
        "tex": out / f"{name}.tex",
        "plot": out / f"{plain_name(name)}-plot.pdf",
        "certificate": out / f"{name}.certificate.json",
    }
    for path in files.values():
        if path.is_dir():
            raise InputError(f"{path} is a folder; choose another place")
        if os.path.lexists(path) and not overwrite:
            raise InputError(f"{path} exists; choose another folder, or pass --force to overwrite it")
    folder = next(x for x in (out.absolute(), *out.absolute().parents) if os.path.lexists(x))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write into {out}: {folder} is not a folder that you may write to")
    return files


def dossier(
    kernel: KernelLike,
    out: str | os.PathLike[str],
    *,
    name: str | None = None,
    beside: Sequence[KernelLike] = BESIDE,
    overwrite: bool = False,
    work: float = 2.0,
    problem: str = CONE,
    progress: Callable[[str], object] = lambda stage: None,
) -> Dossier:
    """Writes NAME.pdf, NAME.tex, its plot and the certificate into the folder `out`.

    The counts stand beside those of `log` and the kernels in `beside`. `progress` is told each stage.
    The theorem is for such a `problem`, as in `bound`.
    """
    kernel = load_kernel(kernel)
    files = _files(kernel.name if name is None else name, Path(out), overwrite)
    title = kernel.label if name is None else name
    others = {other.label: other for other in map(load_kernel, ["log", *beside])}
    if title in others and others[title].reading != kernel.reading:
        others[f"{title} (catalogue)"] = others[title]
    others.pop(title, None)

    progress("Auditing the conditions")
    audited = audit(kernel, work=work)
    progress("Proving the iteration bound")
    theorem = bound(kernel, work=work, audit=audited, problem=problem)
    progress("Writing out the proofs")
    proof = readable_proof(kernel, audited, theorem)
    progress("Checking the certificate")
    certificate = certify(kernel, audited, theorem, work=work)
    checked = verify(certificate).as_json()
    runs = {}
    for label, entrant in {title: kernel, **others}.items():
        progress(f"Running {label}")
        runs[label] = list(runs_of(label, entrant))

    progress("Typesetting")
    plotted = {title: kernel} | {label: x for label, x in others.items() if x.label == "log"}
    plot = draw([curves(x, PROTOCOL) for x in plotted.values()], [runs[label] for label in plotted])
    known = facts(
        title,
        formulas(kernel, PROTOCOL),
        audited.as_json(),
        theorem.as_json(),
        checked,
        (run for own in runs.values() for run in own),
        PROTOCOL,
    ) | {"plot": files["plot"].name, "certificate_file": files["certificate"].name}
    pdf = as_pdf(body(known, proof), title, plot["svg"])

    write_text(files["tex"], document(known, proof))
    write_certificate(certificate, files["certificate"])
    for path, data in ((files["plot"], plot["pdf"]), (files["pdf"], pdf)):
        with replacing(path) as scratch:
            scratch.write_bytes(data)
    return Dossier(
        title, kernel.reading, files, audited.as_json(), theorem.as_json(), checked, known["counts"]
    )
