"""The grid as tables, one array a column. Only equipment in service is listed.

Columns named `bus`, `from_bus` and `to_bus` hold positions in `Buses`, not the case's numbers.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, fields
from itertools import compress
from typing import Any, Self

import numpy as np

from wildfire.core.values import Bools, Floats, Ints

SHED_COST_PER_MWH = 10_000.0

GENERATOR_KINDS = (
    "nuclear", "geothermal", "biomass", "coal", "hydro", "wind", "solar", "import", "gas", "oil",
    "other",
)  # fmt: skip


def _no_floats() -> Floats:
    return np.zeros(0)


def _no_ints() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Buses:
    number: Ints  # as in the case
    name: tuple[str, ...]  # a place name where one is known
    kv: Floats  # 0 if unknown
    load_mw: Floats  # the case's own load; negative is an injection
    shunt_mw: Floats
    lonlat: Floats  # (buses, 2), NaN if unknown
    customers: Floats = field(default_factory=_no_floats)  # NaN if unknown, or if omitted

    def __post_init__(self) -> None:
        if not len(self.customers):
            object.__setattr__(self, "customers", np.full(len(self.number), np.nan))


@dataclass(frozen=True, eq=False)
class Branches:
    id: tuple[str, ...]  # in a MATPOWER case, the 1-based row
    from_bus: Ints
    to_bus: Ints
    reactance_pu: Floats  # times the tap ratio; may be negative
    shift_rad: Floats
    limit_mw: Floats  # inf if unrated
    is_transformer: Bools
    circuit: tuple[str, ...] = ()  # PSS/E's names for parallel circuits; empty if the case has none
    rate_b_mw: Floats = field(default_factory=_no_floats)  # 0 if not stated; zeros if omitted

    def __post_init__(self) -> None:
        if not len(self.rate_b_mw):
            object.__setattr__(self, "rate_b_mw", np.zeros(len(self.id)))

    @property
    def emergency_mw(self) -> Floats:
        """The limit in the hour of a trip, which is never below the normal one."""
        return np.maximum(self.limit_mw, self.rate_b_mw)

    def without(self, lines: Collection[str]) -> Self:
        """The same table less these ids. The rest keep theirs."""
        kept = ~np.isin(self.id, list(lines))
        columns: dict[str, Any] = {}
        for column in fields(self):
            values = getattr(self, column.name)
            is_text = isinstance(values, tuple)
            columns[column.name] = tuple(compress(values, kept)) if is_text else values[kept]
        return type(self)(**columns)


@dataclass(frozen=True, eq=False)
class Generators:
    """A plant with a piecewise cost is listed once a piece, each with the same `row`."""

    row: Ints  # 1-based row in the case, by which a generator table is matched
    bus: Ints
    kind: tuple[str, ...]  # from GENERATOR_KINDS
    capacity_mw: Floats
    cost_per_mwh: Floats
    cost_per_mw2h: Floats  # the quadratic term
    cost_per_hour: Floats = field(default_factory=_no_floats)  # the constant term; zeros if omitted
    min_mw: Floats = field(default_factory=_no_floats)  # below 0 if it can draw; zeros if omitted
    ramp_mw_per_h: Floats = field(default_factory=_no_floats)  # the whole plant's; 0 if not stated

    def __post_init__(self) -> None:
        for column in ("cost_per_hour", "min_mw", "ramp_mw_per_h"):
            if not len(getattr(self, column)):
                object.__setattr__(self, column, np.zeros(len(self.bus)))

    def select(self, keep: Bools | Ints) -> Self:
        """The same table with only the rows that a mask or a list of positions names."""
        columns: dict[str, Any] = {
            column.name: np.asarray(getattr(self, column.name))[keep] for column in fields(self)
        }
        columns["kind"] = tuple(columns["kind"].tolist())
        return type(self)(**columns)


@dataclass(frozen=True, eq=False)
class Storage:
    bus: Ints = field(default_factory=_no_ints)
    power_mw: Floats = field(default_factory=_no_floats)
    energy_mwh: Floats = field(default_factory=_no_floats)
    efficiency: Floats = field(default_factory=_no_floats)  # each way
    cost_per_mwh: Floats = field(default_factory=_no_floats)  # of discharge


@dataclass(frozen=True, eq=False)
class Links:
    """DC lines: lossless transfers that the dispatch sets. They can always be turned down to 0."""

    from_bus: Ints = field(default_factory=_no_ints)
    to_bus: Ints = field(default_factory=_no_ints)
    min_mw: Floats = field(default_factory=_no_floats)
    max_mw: Floats = field(default_factory=_no_floats)


@dataclass(frozen=True, eq=False)
class Grid:
    base_mva: float
    buses: Buses
    branches: Branches
    generators: Generators
    storage: Storage = field(default_factory=Storage)
    links: Links = field(default_factory=Links)
    notes: tuple[str, ...] = ()  # what was simplified or assumed, as sentences for users


@dataclass(frozen=True, eq=False)
class Conditions:
    """What changes by the hour."""

    load_mw: Floats  # (hours, buses), without shunts
    available_mw: Floats  # (hours, generators)
    budget_mwh: Floats  # (generators,): energy over all the hours; inf if unlimited

    @property
    def hours(self) -> int:
        return len(self.load_mw)


def as_given(grid: Grid) -> Conditions:
    """One hour at the case's own load, with every generator fully available."""
    capacity = grid.generators.capacity_mw
    return Conditions(grid.buses.load_mw[None], capacity[None], np.full(len(capacity), np.inf))
