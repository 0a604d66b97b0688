"""Numbers, text, cell arrays and structures from a MATLAB workspace of version 5 to 7.

SciPy's reader crashes the whole process on some damaged files, which a server cannot risk.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError

_HEADER_BYTES = 128
_DEEPEST = 2  # a structure, its fields, and the cells of those
# The format's codes for kinds of element, and for classes of array.
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_NUMBERS = {
    1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8",
    17: "u2", 18: "u4",
}  # fmt: skip
_CELL, _STRUCTURE, _TEXT, _NUMERIC = 1, 2, 4, range(6, 16)

_Element = tuple[int, memoryview]


def read_workspace(data: bytes, where: str) -> dict[str, Any]:
    """Each variable as a float array, a list of text rows, a list of cells, a dict, or None."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(
            f"{where}: version 7.3 workspaces cannot be read. Save it again with `save -v7`."
        )
    try:
        reader = _Reader({b"IM": "<", b"MI": ">"}[data[126:_HEADER_BYTES]], where)
        return dict(reader.variables(memoryview(data)[_HEADER_BYTES:]))
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError, TypeError, struct.error, zlib.error):
        raise InputError(
            f"{where}: this is not a readable MATLAB workspace. Save it again with `save -v7`."
        ) from None


@dataclass
class _Reader:
    order: str
    where: str
    unpacked_bytes: int = 0
    elements_read: int = 0

    def variables(self, data: memoryview) -> Iterator[tuple[str, Any]]:
        for kind, body in self._elements(data):
            for inner, array in self._unpacked(body) if kind == _COMPRESSED else [(kind, body)]:
                if inner == _MATRIX:
                    yield self._array(array, depth=0)

    def _unpacked(self, body: memoryview) -> Iterator[_Element]:
        data = zlib.decompressobj().decompress(body, limits.FILE_BYTES + 1)
        self.unpacked_bytes += len(data)
        limits.require_at_most(self.unpacked_bytes, limits.FILE_BYTES, "unpacked bytes", self.where)
        return self._elements(memoryview(data))

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        position = 0
        while position < len(data):
            self.elements_read += 1
            limits.require_at_most(self.elements_read, 2 * limits.TABLE_ROWS, "items", self.where)
            kind, size = struct.unpack_from(f"{self.order}II", data, position)
            start, padding = position + 8, 0 if kind == _COMPRESSED else -size % 8
            if kind >> 16:  # up to four bytes share a word with their tag
                kind, size, start, padding = kind & 0xFFFF, kind >> 16, start - 4, 4 - (kind >> 16)
            if start + size > len(data) or padding < 0:
                raise ValueError("an element runs past its end")
            yield kind, data[start : start + size]
            position = start + size + padding

    def _numbers(self, element: _Element) -> np.ndarray:
        kind, body = element
        if kind == _UTF8:
            return np.frombuffer(str(body, "utf-8").encode("utf-32-le"), "<u4")
        return np.frombuffer(body, self.order + _NUMBERS[kind])

    def _array(self, body: memoryview, depth: int) -> tuple[str, Any]:
        if not body or depth > _DEEPEST:
            return "", None
        flags, dimensions, (_, name), *parts = self._elements(body)
        array_class = int(self._numbers(flags)[0]) & 0xFF
        value: Any = None
        if array_class == _CELL:
            value = [self._array(cell, depth + 1)[1] for _, cell in parts]
        elif array_class == _STRUCTURE:
            value = self._structure(parts, depth)
        elif array_class == _TEXT or array_class in _NUMERIC:
            shape = self._numbers(dimensions).astype(int)
            table = self._numbers(parts[0]).reshape(shape, order="F")
            value = _rows_of_text(table) if array_class == _TEXT else table.astype(float)
        return str(name, "latin-1"), value

    def _structure(self, parts: list[_Element], depth: int) -> dict[str, Any]:
        width, (_, names), *fields = parts
        padded = np.frombuffer(names, f"S{max(1, int(self._numbers(width)[0]))}")
        return {
            name.decode("latin-1"): self._array(field, depth + 1)[1]
            for name, (_, field) in zip(padded, fields, strict=False)
        }


def _rows_of_text(codes: np.ndarray) -> list[str]:
    if not codes.size:
        return []
    rows = codes.reshape(len(codes), -1).astype("<u4")
    return [row.tobytes().decode("utf-32-le", "replace").strip() for row in rows]
