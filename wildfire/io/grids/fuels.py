"""The kind of plant that a fuel's name or code stands for."""

import re
from functools import lru_cache

from wildfire.io.tabular.numbers import is_blank
from wildfire.io.tabular.table import words

# In order, since "Landfill Gas" is biomass and "Solar Thermal without Energy Storage" is solar.
# The short forms are EIA's and MATPOWER's codes.
_KINDS = {
    "pumped": r"pump|^(ps|phs|hydrops)$",
    "solar": r"solar|photovolt|\b((rt)?pv|sun|csp)\b",
    "battery": r"batter|storage|flywheel|^(b?ess|ba|mwh|es|fw)$",
    "import": r"import|intertie|\btie\b",
    "nuclear": r"nuclear|uranium|^(nuc|n[bhp])$",
    "geothermal": r"geotherm|^geo$",
    "biomass": r"bio|wood|waste|landfill|refuse|^(wds|lfg|msw|obg)$",
    "hydro": r"hydro(?!gen)|water|^(wat|hy|ror)$",
    "wind": r"wind|^(wnd|w[ts1-4])$",
    "coal": r"coal|lignite|coke|^(bit|sub|lig)$",
    "oil": r"\boil\b|petrol|diesel|distillate|^(dfo|rfo|jf|jetfuel)$",
    "gas": r"gas|combined cycle|combustion|^(ng|ccgt|ocgt|cc|ct|gt)$",
    "other": r"other|condenser|sync ?(gen|cond)|unknown|^(dl|$)",
}


@lru_cache(maxsize=1024)
def kind_of(fuel: str) -> str | None:
    """A generator's kind, or "battery" or "pumped"; None if the fuel is not recognised."""
    name = "" if is_blank(fuel) else words(fuel)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, name)), None)
