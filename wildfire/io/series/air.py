"""Temperature and humidity, where a table of wind has them. Neither can stop it being read."""

import re

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.table import Table, words

_OF_THE_AIR = r"^(?!.*\b(dew|dewpoint|soil|fuel|wet|apparent|surface|road|min|max|flag|qc)\b).*"
AIR_ROLES = {
    "temperature": (_OF_THE_AIR + r"\b(temperature|temp|tmp|temp[cf]|tmp[cf])\b",),
    "humidity": (_OF_THE_AIR + r"\b(rh|relh|rhum|(?<!specific )(?<!absolute )humidity)\b",),
}


def temperature_c(table: Table) -> Floats:
    """NaN where it is missing or impossible, and throughout if no unit is stated."""
    label = words(table.label("temperature")) if "temperature" in table else ""
    values = _numbers(table, "temperature")
    if re.search(r"\b(f|degf|te?mpf|fahrenheit)\b", label):
        values = (values - 32) / 1.8
    elif re.search(r"\b(k|kelvin)\b", label):
        values = values - 273.15
    elif not re.search(r"\b(c|degc|te?mpc|celsius)\b", label):
        return np.full(len(values), np.nan)
    return np.where((values > -90) & (values < 60), values, np.nan)


def humidity_percent(table: Table) -> Floats:
    values = _numbers(table, "humidity")
    if not (values > 1).any():  # a fraction
        values = 100 * values
    return np.where((values >= 0) & (values <= 100), values, np.nan)


def _numbers(table: Table, role: str) -> Floats:
    unknown = np.full(len(table.rows), np.nan)
    try:
        return read_numbers(table, role, 999) if role in table else unknown
    except InputError:
        return unknown
