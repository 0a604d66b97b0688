"""Which kind of table a file is. Its columns must fit a kind, and show that kind's own marks."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.inspection import places
from wildfire.inspection.finding import Inspection
from wildfire.inspection.grids import of_buses, of_generators
from wildfire.inspection.risks import of_risks
from wildfire.inspection.series import of_demand, of_wind
from wildfire.inspection.unrecognised import unrecognised
from wildfire.io.grids import buses, generators
from wildfire.io.grids.fuels import kind_of
from wildfire.io.observed.points import SIGHTINGS
from wildfire.io.places.points import points_from_table
from wildfire.io.places.population import POPULATION, population_from
from wildfire.io.places.sites import SITES, sites_from
from wildfire.io.series import demand, wind
from wildfire.io.series.areas import TIMED, speaks_of_demand
from wildfire.io.series.formats import series_sheets
from wildfire.io.series.wind_field import field_from
from wildfire.io.tabular.numbers import is_blank
from wildfire.io.tabular.table import Layout, NoTable, Table, find_table, words
from wildfire.io.tabular.times import is_timed
from wildfire.io.text import listed, quoted
from wildfire.model.files import ReadOptions

_SAMPLE_ROWS = 200
_NO_SERIES = (
    "A column of demand must hold power, with “demand”, “load” or a unit such as MW in its name. A "
    "column of wind needs “gust” or “speed”, or `u` and `v`."
)


@dataclass(frozen=True)
class _Kind:
    layout: Layout
    telling: tuple[str, ...]  # roles that suggest this kind, even where another column is missing
    is_shown: Callable[[Table], bool]
    inspect: Callable[[Table], Inspection]


def inspect_table(path: Path, options: ReadOptions) -> Inspection:
    kinds = _kinds(options)

    def find(layouts: Sequence[Layout]) -> tuple[Layout, Table]:
        return find_table(series_sheets(path, options), layouts, path.name, options)

    try:
        first, table = find([kind.layout for kind in kinds])
    except NoTable as error:
        if risks := of_risks(path, options):
            return risks
        raise _unknown(path.name, error.header, error.first_line, kinds) from None
    for kind in kinds:
        fits = not kind.layout.missing(table.header)
        if kind.layout is first and kind.is_shown(table):
            return kind.inspect(table)
        if fits and kind.is_shown(table.with_roles(kind.layout.match(table.header))):
            return kind.inspect(find([kind.layout])[1])
    raise _unknown(path.name, table.header, "", kinds)


def _kinds(options: ReadOptions) -> list[_Kind]:
    """The first that a table shows is taken."""
    return [
        _Kind(
            wind.wind_layout(options),
            ("gust", "speed", "direction"),
            _shows_wind,
            lambda table: of_wind(field_from(wind.plain_wind(table))),
        ),
        _Kind(SIGHTINGS, (), places.shows_sightings, places.of_sightings),
        _Kind(
            demand.demand_layout(options),
            ("demand",),
            _shows_demand,
            lambda table: of_demand(demand.demand_from(table)),
        ),
        _Kind(
            generators.FUELS_BY_NAME,
            (),
            _shows_fuels,
            lambda table: of_generators(generators.generators_from(table)),
        ),
        _Kind(buses.BUSES, ("bus",), _shows_buses, lambda table: of_buses(buses.buses_from(table))),
        _Kind(
            POPULATION,
            ("people",),
            lambda table: True,
            lambda table: places.of_population(population_from(*points_from_table(table))),
        ),
        _Kind(
            SITES,
            (),
            lambda table: not _has_readings(table),
            lambda table: places.of_sites(sites_from(*points_from_table(table))),
        ),
    ]


def _shows_wind(table: Table) -> bool:
    has_both_parts = "eastward" in table and "northward" in table
    has_speed = "gust" in table or "speed" in table
    return (has_speed and "direction" in table) or (
        has_both_parts and (is_timed(table) or "longitude" in table or len(table.rows) == 1)
    )


def _shows_demand(table: Table) -> bool:
    """`value` or `total` could be of anything. A plant's `Start Time` is a duration."""
    is_of_a_grid = any(
        not one.missing(table.header) for one in (generators.FUELS_BY_NAME, buses.BUSES)
    )
    if is_of_a_grid and not is_timed(table):
        return False
    if table.options.demand_column or demand.is_of_eia(table):
        return True
    rows = [*table.preamble, table.header, table.rows[0][1]]
    return speaks_of_demand(table.where, rows)


def _shows_fuels(table: Table) -> bool:
    """The fuels must be those of power plants, and output by the hour is no list of plants."""
    fuels = [cell for cell in table.cells("fuel")[:_SAMPLE_ROWS] if not is_blank(cell)]
    is_known = [kind_of(fuel) is not None for fuel in fuels]
    is_listed = "bus" in table or "capacity" in table
    is_series = not is_listed and is_timed(table.with_roles(TIMED.match(table.header)))
    return not is_series and any(is_known) and ("bus" in table or 2 * sum(is_known) >= len(fuels))


def _shows_buses(table: Table) -> bool:
    if places.names_facilities(table.header):  # and the bus that feeds each
        return False
    if buses.says_bus(table.label("bus")):
        return True
    numbers = table.cells("bus")[:_SAMPLE_ROWS]
    are_whole = all(re.fullmatch(r"\d[\d.,' ]*", number) for number in numbers)
    return are_whole and not places.speaks_of_other_places(table.where, table.header)


def _has_readings(table: Table) -> bool:
    """A named place that comes again at other times is a station's record, not a list of sites."""
    names = table.cells("name")
    return 2 * len(set(names)) <= len(names) and not TIMED.missing(table.header)


def _unknown(where: str, header: Sequence[str], first_line: str, kinds: list[_Kind]) -> InputError:
    if not header:
        return unrecognised(where, f"no row of column names, and begins {quoted(first_line)}")
    hints = []
    for kind in kinds:
        missing = kind.layout.missing(header)
        if len(missing) == 1 and kind.layout.match(header).keys() & set(kind.telling):
            hints.append(
                f"As a table of {kind.layout.kind} (`{kind.layout.example}`), it would have no "
                f"column for {missing[0]}."
            )
    if not hints and not TIMED.missing(header):
        hints.append(_NO_SERIES)
    names = listed([quoted(name) for name in header if words(name)], 12)
    return unrecognised(where, f"the columns {names}", hints)
