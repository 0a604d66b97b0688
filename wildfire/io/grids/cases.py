"""A case in any format that is read, told by its content."""

from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.grid.network import Grid
from wildfire.io.archive import is_zip
from wildfire.io.grids.formats import is_raw
from wildfire.io.grids.matpower import CaseFile, parse_matpower
from wildfire.io.grids.psse import parse_psse
from wildfire.io.text import decode, read_bytes, unpacked_name
from wildfire.io.unread import refuse_unread


def read_case(path: Path, encoding: str | None = None) -> Grid:
    """A MATPOWER or PSS/E RAW case alone, in which every row of its generators is a generator."""
    return read_case_file(Path(path), encoding).grid


def read_case_file(path: Path, encoding: str | None) -> CaseFile:
    content, where = read_bytes(path), path.name
    refuse_unread(content, where)
    if is_zip(content):
        raise InputError(f"{where}: a workbook or an archive. Give a .m, .mat or .raw file itself.")
    name = unpacked_name(path)
    is_text = not (content.startswith(b"MATLAB ") or name.suffix.lower() == ".mat")
    if is_text and is_raw(text := decode(content, where, encoding).text, name.name):
        return parse_psse(text, where)
    return parse_matpower(content, where, encoding)
