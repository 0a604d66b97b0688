"""Formats that are known but not read, each with the way to convert it."""

import re
from pathlib import PurePath

from wildfire.core.errors import InputError
from wildfire.io.archive import is_zip

SIGNATURE_BYTES = 200_000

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
_TO_CSV = "save it as CSV"
_TO_GEOTIFF = "Convert it with `gdal_translate -of GTiff`"
_TO_GEOPACKAGE = "Convert it with `ogr2ogr -f GPKG`"
_REPACK = "Unpack it, and give the file inside or a zip"
_WIND_TO_CSV = "Open it with xarray, select the area, and write `to_dataframe().to_csv()`"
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
    rb"(?s)\A(\x89HDF|CDF[\1\2\5])": (
        f"a NetCDF or HDF5 file, which is not read. Give a raster as GeoTIFF. For wind: "
        f"{_WIND_TO_CSV}. Or it may be {_PYPSA}"
    ),
    rb"(?s)\A.{0,80}?GRIB...[\1\2]": f"a GRIB file, which is not read. {_WIND_TO_CSV}",
    rb"\ALOCATION,.*\r?\nDESIGN CONDITIONS": (
        "an EnergyPlus weather file (EPW), which is not read. Convert it to CSV with pvlib's "
        "`read_epw`"
    ),
    rb"\APAR1\x15": f"a Parquet table, which is not read. With pandas, {_TO_CSV}",
    rb"\AARROW1\0": f"an Arrow or Feather table, which is not read. With pandas, {_TO_CSV}",
    rb"\A\x80[\2-\5][\x95c(}\]]": f"a Python pickle, which is never run. With pandas, {_TO_CSV}",
    rb"(?s)\APK.{28,99}opendocument\.spreadsheet": (
        "an OpenDocument spreadsheet, which is not read. Save it as .xlsx or CSV"
    ),
    rb"\A%PDF-": "a PDF document, which is not read. Ask for the data behind it",
    rb"\A(\x89PNG|\xff\xd8\xff|GIF8[79]a)": "a picture, not data. Give the data that it shows",
    rb"(?i)\A\W{0,20}<(!doctype html|html)": "a web page, not data. Download the file itself",
    rb"\A\s*<VRTDataset": f"a VRT, which points to other files and is not read. {_TO_GEOTIFF}",
    rb"\AEHFA_HEADER_TAG": f"an ERDAS Imagine raster, which is not read. {_TO_GEOTIFF}",
    rb"\Afgb\x03": f"a FlatGeobuf file, which is not read. {_TO_GEOPACKAGE}",
    rb"(?s)\A.{0,300}<gpx\b": f"a GPX track, which is not read. {_TO_GEOPACKAGE}",
    rb"(?s)\A.{0,300}<\w+:FeatureCollection\b": f"GML, which is not read. {_TO_GEOPACKAGE}",
    rb"(?s)\APK.*\.gdbtabl": f"an Esri file geodatabase, which is not read. {_TO_GEOPACKAGE}",
    rb"(?s)\A.{257}ustar[\0 ]": f"a tar archive, which is not read. {_REPACK}",
    rb"\A7z\xbc\xaf": f"a 7-Zip archive, which is not read. {_REPACK}",
    rb"\ARar!\x1a": f"a RAR archive, which is not read. {_REPACK}",
    rb"\ABZh\d1AY": f"compressed with bzip2, which is not read. {_REPACK}",
    rb"\A\xfd7zXZ": f"compressed with xz, which is not read. {_REPACK}",
    rb"\A\(\xb5/\xfd": f"compressed with Zstandard, which is not read. {_REPACK}",
}
_BY_SUFFIX = {
    ".epc": _PSLF,
    ".sav": f"a binary PSS/E or PSLF case, which is not read. In that program, {_TO_RAW}",
    **dict.fromkeys((".pwb", ".aux"), _POWERWORLD),
}
_PYPSA_FILES = (b"buses.csv", b"lines.csv", b"network.csv")


def refuse_unread(content: bytes, name: str) -> None:
    """Raise if the file is in one of these formats."""
    head = content[:SIGNATURE_BYTES]
    is_case = re.search(rb"\bmpc\.\w+ ?=|\AMATLAB |(?i:end of (bus|system-wide) data)", head)
    if is_case and b"ustar" not in head[257:262]:
        return  # a converted case may name its source
    signed = (what for signature, what in _BY_SIGNATURE.items() if re.search(signature, head))
    if what := next(signed, None) or _BY_SUFFIX.get(PurePath(name).suffix.lower()):
        raise InputError(f"{name}: this is {what}.")
    if is_zip(head) and all(member in content for member in _PYPSA_FILES):
        raise InputError(f"{name}: this is {_PYPSA}.")
