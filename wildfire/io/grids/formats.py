"""The signatures of grid files, with the way to convert those that are not read."""

import re
from pathlib import PurePath

from wildfire.core.errors import InputError
from wildfire.io.archive import is_zip

_TO_RAW = "save the case as PSS/E RAW, version 33 to 35"
_PSLF = f"a GE PSLF case, which is not read. In PSLF or PowerWorld, {_TO_RAW}"
_POWERWORLD = f"a PowerWorld case, which is not read. In Simulator, {_TO_RAW}"
_PANDAPOWER = (
    "a pandapower network, which is not read. Convert it to MATPOWER with pandapower's "
    "`to_mpc(net, 'case.mat', init='flat')`"
)
_PYPSA = (
    "a PyPSA network, which is not read. Write it with `export_to_csv_folder('net')`, and convert "
    "that with the powerio package: `powerio.emit(powerio.parse('net'), 'matpower', 'case.m')`"
)
_BY_SIGNATURE = {
    rb"(?im)^(bus data\s+\[\s*\d+\]|solution parameters\s*$)": _PSLF,
    rb"(?im)^(DATA ?\w* ?\( ?(Bus|Branch|Gen|Load|Substation) ?, ?\[|Bus ?\((Number|BusNum)\b)": (
        _POWERWORLD
    ),
    rb"pandapowerNet|pandapower\.auxiliary": _PANDAPOWER,
    rb"(?s)\A(\x89HDF|CDF[\1\2]).*(pypsa|buses_i)": _PYPSA,
    rb"\AFuP_pHyS": f"a binary PSS/E case, which is not read. In PSS/E, {_TO_RAW}",
    rb'"caseid"\s*:\s*\{': f"a PSS/E RAWX case, which is not read. In PSS/E, {_TO_RAW}",
    rb"iec\.ch/TC57/": f"a CIM model, which is not read. In the tool that wrote it, {_TO_RAW}",
    rb"\A# Created by Octave": "Octave's text format. Save it again with `save -v7`",
}
_BY_SUFFIX = {
    ".epc": _PSLF,
    ".sav": f"a binary PSS/E or PSLF case, which is not read. In that program, {_TO_RAW}",
    **dict.fromkeys((".pwb", ".aux"), _POWERWORLD),
}
_PYPSA_FILES = (b"buses.csv", b"lines.csv", b"network.csv")
_SIGNATURE_WITHIN_BYTES = 200_000
# IC and SBASE, then the version, or for the oldest files a comment that names the program.
_RAW_HEADER = re.compile(
    r"\s*(@!.*\s*){0,5}[01][ \t]*[, \t][ \t]*\d+(\.\d*)?([ \t]*[, \t][ \t]*[23]\d\b|[ \t]*/.*PSS)"
)
_RAW_SECTION = re.compile(r"(?im)^[ \t]*0[ \t]*/[ \t]*end of (bus|system-wide) data")


def is_raw(text: str, name: str) -> bool:
    """Whether this is a PSS/E RAW file, of any version."""
    is_named = name.lower().endswith(".raw")
    if _RAW_HEADER.match(text[:2000]):
        return is_named or bool(re.search(r"(?m)^[ \t]*(0[ \t]*(/|$)|\d+[ \t]*,[ \t]*')", text))
    return bool(_RAW_SECTION.search(text)) or (is_named and "mpc." not in text)


def refuse_unread(content: bytes, name: str) -> None:
    """Raise if this is a grid in a format that is known, but not read."""
    head = content[:_SIGNATURE_WITHIN_BYTES]
    if re.search(rb"\bmpc\.\w+ ?=|\AMATLAB |(?i:end of (bus|system-wide) data)", head):
        return  # a converted case may name its source
    signed = (what for signature, what in _BY_SIGNATURE.items() if re.search(signature, head))
    if what := next(signed, None) or _BY_SUFFIX.get(PurePath(name).suffix.lower()):
        raise InputError(f"{name}: this is {what}.")
    if is_zip(head) and all(member in content for member in _PYPSA_FILES):
        raise InputError(f"{name}: this is {_PYPSA}.")
    if head.startswith((b"\x89HDF", b"CDF\1", b"CDF\2")):
        raise InputError(
            f"{name}: NetCDF and HDF5 files are not read. Give a series as CSV and a raster as "
            f"GeoTIFF. Or it may be {_PYPSA}."
        )
