"""The variables of a MATLAB file. SciPy reads them, once the file's frame is known to be sound and small."""

import io
import math
import struct
import warnings
import zlib
from typing import Any

from kernelipm.errors import InputError
from kernelipm.formats import limits

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_TEXT, _SPARSE, _OPAQUE, _CONTAINERS = 4, 5, 17, {1, 2, 3, 16}  # classes of arrays
_COMPLEX_FLAG = 0x800
_MAX_DEPTH, _MAX_ELEMENTS = 20, 200_000
_DAMAGED = "the MATLAB file is damaged or cut off"


def variables(data: bytes) -> dict[str, Any]:
    """Structures are dictionaries. Other values are as `loadmat` gives them, with at least two axes."""
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3") or b"\x89HDF" in (data[:4], data[512:516]):
        raise InputError("version 7.3 (HDF5) is not supported; in MATLAB or Octave, save the file with -v7")
    if 0 not in data[:4]:  # else version 4, which has neither a header nor compression
        order = {b"IM": "<", b"MI": ">"}.get(data[_HEADER - 2 : _HEADER])
        if order is None:
            raise InputError("this is not a binary MATLAB file; in MATLAB or Octave, save it with -v7")
        corrected = bytearray(data)
        _Frame(order).check(memoryview(corrected), _HEADER, len(data))
        data = bytes(corrected)
    try:
        with warnings.catch_warnings(action="error"):  # such as a name given twice
            for category in (DeprecationWarning, FutureWarning):
                warnings.simplefilter("ignore", category)
            loaded = loadmat(io.BytesIO(data))
    except MemoryError:
        raise
    except Exception:  # SciPy raises a dozen kinds on damaged data
        raise InputError(_DAMAGED) from None
    return {name: _opened(value) for name, value in loaded.items() if not name.startswith("__")}


def _opened(value: Any) -> Any:
    if getattr(value, "dtype", None) is not None and value.dtype.names and value.size == 1:
        return {name: _opened(value[name].item()) for name in value.dtype.names}
    return value


class _Frame:
    """The file's elements. SciPy unpacks without a limit, and one of an unknown type can crash it."""

    def __init__(self, order: str) -> None:
        self._order, self._bytes_left, self._elements_left = order, limits.MAX_BYTES, _MAX_ELEMENTS

    def check(self, data: memoryview, at: int, stop: int, depth: int = 0, in_array: bool = False) -> int:
        """Checks the elements from `at` up to `stop`, and returns where they really end.

        For a text matrix of three or four letters, Octave states 4 bytes more than it writes, and so it does
        for each array around that one. Those sizes are corrected in place.
        """
        parts: list[tuple[int, memoryview]] = []
        while at < stop:
            if stop - at == 4 and in_array and _is_array(parts, self._order) and self._is_text(parts):
                return at
            self._elements_left -= 1
            if self._elements_left < 0 or depth > _MAX_DEPTH:
                raise InputError("the file has more parts, or deeper ones, than the limit")
            kind, start, end, at = _element(data, at, self._order)
            if kind == _MATRIX:
                overstated = end - self.check(data, start, end, depth + 1, in_array=True)
                if overstated:
                    end = at = end - overstated
                    struct.pack_into(f"{self._order}I", data, start - 4, end - start)
                    stop -= overstated if in_array else 0
            if end > min(stop, len(data)):
                raise InputError(_DAMAGED)
            if kind == _COMPRESSED and depth == 0:
                content = _unpacked(data[start:end], self._bytes_left)
                self._bytes_left -= len(content)
                self.check(content, 0, len(content), depth + 1)
            elif kind != _MATRIX and kind not in _DATA_TYPES:
                raise InputError(_DAMAGED)
            parts.append((kind, data[start:end]))
        if in_array and parts and not _is_array(parts, self._order):
            raise InputError(_DAMAGED)
        return stop

    def _is_text(self, parts: list[tuple[int, memoryview]]) -> bool:
        return bool(struct.unpack_from(f"{self._order}I", parts[0][1])[0] & 0xFF == _TEXT)


def _is_array(parts: list[tuple[int, memoryview]], order: str) -> bool:
    """An array is its flags, shape and name, then other arrays or as many lists as its class has."""
    if len(parts) < 3 or len(parts[0][1]) != 8:
        return False
    flags, shape = struct.unpack_from(f"{order}I", parts[0][1])[0], parts[1][1][:64]
    if (array_class := flags & 0xFF) == _OPAQUE:
        return True
    if len(shape) < 8 or (array_class == _SPARSE and not (len(parts) > 4 and parts[4][1])):
        return False
    if array_class in _CONTAINERS:
        return math.prod(struct.unpack_from(f"{order}{len(shape) // 4}I", shape)) <= len(parts)
    lists = 1 + 2 * (array_class == _SPARSE) + bool(flags & _COMPLEX_FLAG)
    return len(parts) == 3 + lists and all(kind in _DATA_TYPES for kind, _ in parts)


def _element(data: memoryview, at: int, order: str) -> tuple[int, int, int, int]:
    """The type of the element at `at`, where its data start and end, and where the next element starts.

    A tag holds the type and the size in 8 bytes or, with up to 4 bytes of data after it, in 4.
    """
    if at + 8 > len(data):
        raise InputError(_DAMAGED)
    kind, size = struct.unpack_from(f"{order}II", data, at)
    if short_size := kind >> 16:
        if short_size > 4:
            raise InputError(_DAMAGED)
        return kind & 0xFFFF, at + 4, at + 4 + short_size, at + 8
    end = at + 8 + size
    return kind, at + 8, end, end if kind == _COMPRESSED else end + -size % 8


def _unpacked(content: memoryview, room: int) -> memoryview:
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(content, room + 1)
    except zlib.error:
        raise InputError(_DAMAGED) from None
    if len(data) > room:
        raise InputError(f"the file decompresses to more than the limit of {limits.MAX_BYTES:,} bytes")
    return memoryview(bytearray(data))
