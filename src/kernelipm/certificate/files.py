"""A certificate on disk."""

import json
import os
from pathlib import Path

from kernelipm.certificate.writing import Json
from kernelipm.files import write_text


def write_certificate(certificate: Json, path: str | os.PathLike[str]) -> None:
    """What it states is indented for reading, and each proof takes one line."""
    write_text(Path(path), _laid_out(certificate, "") + "\n")


def _laid_out(value: object, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, dict) and value and "rule" not in value:
        items = [f"{json.dumps(key, ensure_ascii=False)}: {_laid_out(x, inner)}" for key, x in value.items()]
        return "{\n" + ",\n".join(inner + item for item in items) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _laid_out(x, inner) for x in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
