"""Kernels from files, from the catalogue and from bare formulas."""

import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from kernelipm.errors import InputError
from kernelipm.files import read_text, unicode_encoding
from kernelipm.formula import GREEK, exact_signs
from kernelipm.kernel.entries import kernel_of
from kernelipm.kernel.finding import MAX_FILE_BYTES, find_kernel
from kernelipm.kernel.kernel import Kernel
from kernelipm.kernel.parameters import blaming, parameter_name

# What other scripts, and UTF-8 with a damaged byte, look like when they are read as Windows-1252.
NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{3}|[\x81-\x9fƒ‚„…†‡ˆ‰Š‹Œ•][\\@-Z\[\]^_`|{}~][^\0-\x7f]|[ƒ‚‰Š‹Œ•—]\\|[ÃÂÎÏ][^\0-\x7f]|\ufffd"
)
_BEFORE_COMMENT = re.compile(r"""("[^"]*"?|'[^']*'?|[^#"'])*""")
_GREEK_KEY = re.compile(rf"^(\s*(?:\[parameters\.)?)([{''.join(GREEK)}])(?=\s*[=.\]])", re.MULTILINE)


# In double quotes, TOML takes the \f of \frac and the \t of \tan for escapes, and refuses \left.
_QUOTED_FORMULA = re.compile(
    r'''^(\s*(?:d?psi|where|closed_form_step)\s*=\s*)("""|")(.*?)\2''', re.MULTILINE | re.DOTALL
)
_LONE_COMMAND = re.compile(
    r"(?<!\\)\\(?:[bfnrt](?:rac|an|au|imes|ext|frac|heta|ilde|ight|ho|eta|ig|egin|ar|u\b)|[ac-mopqsvA-TV-Z][A-Za-z]|[,;!(\[{])"
)


def _with_latex_kept(text: str) -> str:
    """A formula in double quotes with undoubled LaTeX commands is taken letter for letter."""

    def kept(match: re.Match[str]) -> str:
        content = match[3].replace("\\", "\\\\") if _LONE_COMMAND.search(match[3]) else match[3]
        return match[1] + match[2] + content + match[2]

    return _QUOTED_FORMULA.sub(kept, text)


def _toml_error(text: str, error: tomllib.TOMLDecodeError) -> InputError:
    place = re.search(r"line (\d+)", str(error))
    line = text.rstrip().split("\n")[int(place[1]) - 1 :][:1] if place else text.rstrip().split("\n")[-1:]
    quoted = "".join(line).strip()
    if re.search("[“”‘’„]", quoted):
        hint = 'use straight quotes (")'
    elif "\\" in quoted:
        hint = "text with a backslash needs single quotes, as in psi = '\\frac{1}{t}'"
    else:
        hint = 'a line reads key = "text", and each key stands once'
    return InputError(f"not valid TOML: {error}, in {quoted[:60]!r}; {hint}")


@lru_cache(maxsize=256)
def _from_text(name: str, text: str) -> Kernel:
    """Cached, so that a kernel's tables are fitted once in a process."""
    # TOML allows neither a bare λ as a key nor the no-break spaces of pasted text.
    text = _GREEK_KEY.sub(lambda key: key[1] + GREEK[key[2]], re.sub("[\u00a0\u202f]", " ", text))
    try:
        table = tomllib.loads(_with_latex_kept(text), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise _toml_error(text, error) from None
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError("not valid TOML: a value is nested too deeply or is too long") from None
    return kernel_of(name, table)


def _refuse_foreign_text(text: str) -> None:
    """A file in a code page is read as Windows-1252. Another script is harmless in a comment only."""
    for number, line in enumerate(text.split("\n"), start=1):
        kept = _BEFORE_COMMENT.match(line)
        if kept and NOT_WESTERN.search(kept[0]):
            raise InputError(f"line {number} is in an unknown code page; save the file as UTF-8")


def _from_file(path: Path) -> Kernel:
    text = read_text(path, MAX_FILE_BYTES)
    with blaming(str(path)):
        if not unicode_encoding(path.read_bytes()):
            _refuse_foreign_text(text)
        return _from_text(path.stem, text)


def _parse_values(text: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for item in filter(str.strip, text.split(",")):
        name, equals, value = item.partition("=")
        if not equals:
            raise InputError(f"{item.strip()[:40]!r} is not name=value; write KERNEL:p=2.5,q=log(n)")
        if parameter_name(name) in values:
            raise InputError(f"{name.strip()[:40]!r} is given twice")
        values[parameter_name(name)] = value
    return values


def load_kernel(kernel: str | os.PathLike[str] | Kernel) -> Kernel:
    """A name in the catalogue or the path of a kernel file, with optional values: `name:p=4,q=log(n)`."""
    if isinstance(kernel, Kernel):
        return kernel
    path, values = find_kernel(os.fspath(kernel))
    return _from_file(path).with_values(**_parse_values(values))


@exact_signs
def kernel_from_formula(
    *,
    psi: str | None = None,
    dpsi: str | None = None,
    parameters: Mapping[str, object] | None = None,
    name: str = "formula",
    where: str | Sequence[str] | None = None,
) -> Kernel:
    """A kernel from the entries that its file would have. Nothing checks here that it is a kernel."""
    entries = {"psi": psi, "dpsi": dpsi, "parameters": parameters, "where": where}
    return kernel_of(name, {key: value for key, value in entries.items() if value is not None})
