"""The signature of a PSS/E RAW file."""

import re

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
