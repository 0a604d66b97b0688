"""The risks of a study's lines: from its own table if it names one, and otherwise from fires."""

from dataclasses import dataclass

import numpy as np

from wildfire.analyses.shutoff import fires
from wildfire.analyses.shutoff.answer import LineRisk, Risks
from wildfire.analyses.shutoff.area import Area, Pieces, area_of, pieces_in
from wildfire.core.cache import cached
from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.model import keys
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs

_FIRES_LEEWAY = 3  # the fires take about a third of a time limit, so they need only that much left


@dataclass(frozen=True, eq=False)
class RiskByPeriod:
    """The lines that a plan may open. A period is a run of hours that is switched as one."""

    lines: tuple[str, ...]
    risk: Floats  # (periods, lines)
    period: Ints  # of each hour

    def shares_by_hour(self) -> Floats:
        by_period = self.risk.sum(axis=1) / np.bincount(self.period)
        return by_period[self.period] / (self.risk.sum() or 1.0)

    def shares_by_line(self) -> dict[str, float]:
        shares = self.risk.sum(axis=0) / (self.risk.sum() or 1.0)
        return dict(zip(self.lines, shares.tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Assessment:
    risks: Risks
    by_period: RiskByPeriod
    notes: tuple[str, ...]
    stopped_by_clock: bool  # there was time for fewer fires than the time limit usually allows


def assess(inputs: Inputs, control: Control) -> Assessment:
    study = inputs.study
    area = area_of(study.shutoff.area, inputs.grid_map)
    pieces = pieces_in(area, inputs.grid_map)
    miles = dict(zip(pieces.lines, pieces.miles_by_line().tolist(), strict=True))
    planned = fires.fires_within(control.limit_s)
    most = min(planned, fires.fires_within(_FIRES_LEEWAY * control.remaining_s))
    if study.files.risk is not None:
        by_period, notes = _from_table(inputs, area, pieces)
        shares, gusts = by_period.shares_by_line(), {}
        basis, modelled = study.files.risk.name, None
    else:
        basis = study.shutoff.consequence
        modelled = _from_fires(inputs, area, pieces, most, control)
        by_period, notes = _hourly(pieces.lines, modelled.by_hour), modelled.notes
        shares = dict.fromkeys(pieces.lines, 0.0) | by_period.shares_by_line()
        gusts = dict(zip(pieces.lines, modelled.peak_gust_mph.tolist(), strict=True))
    lines = (
        LineRisk(line, inputs.grid_map.line_name(line), share, miles.get(line), gusts.get(line))
        for line, share in sorted(shares.items(), key=lambda item: -item[1])
    )
    risks = Risks(
        area.name,
        tuple(lines),
        by_period.shares_by_hour(),
        basis,
        is_modelled=modelled is not None,
        outline=area.rings(),
        bounds=area.view(inputs.grid_map),
        fires=modelled.fires if modelled else 0,
        spacing_miles=modelled.spacing_miles if modelled else 0.0,
    )
    return Assessment(risks, by_period, notes, risks.fires > 0 and most < planned)


def _from_table(inputs: Inputs, area: Area, pieces: Pieces) -> tuple[RiskByPeriod, tuple[str, ...]]:
    from wildfire.io.risk.table import read_risk

    study = inputs.study
    assert study.files.risk is not None
    table = read_risk(study.files.risk, inputs.grid, study.read, study.shutoff.risk_column)
    risk, period = table.by_period([study.clock(hour) for hour in range(study.hours)])
    inside = set(table.lines if area.outline is None else pieces.lines)
    kept = [at for at, line in enumerate(table.lines) if line in inside]
    return RiskByPeriod(tuple(table.lines[at] for at in kept), risk[:, kept], period), table.notes


def _from_fires(
    inputs: Inputs, area: Area, pieces: Pieces, most: int, control: Control
) -> fires.ModelledRisk:
    study = inputs.study
    if study.shutoff.risk_column is not None:
        raise InputError("`shutoff.risk_column` names a column, but there is no `files.risk`.")
    if not pieces.lines:
        return fires.ModelledRisk(np.zeros((study.hours, 0)), np.zeros(0))
    key = [keys.stage_key(_without_the_plans_keys(study), "shutoff"), most]
    return cached(
        "line-risk", key, lambda: fires.modelled_risk(inputs, area, pieces, most, control)
    )


def _without_the_plans_keys(study: Study) -> Study:
    """So that another share, or a held line, lights no fire again."""
    own = study.shutoff
    shutoff = type(own)(area=own.area, consequence=own.consequence)
    return study.changed(shutoff=shutoff, lines={"opened": ()})


def _hourly(lines: tuple[str, ...], by_hour: Floats) -> RiskByPeriod:
    """Only lines with some risk. If no hour differs from another, they are all one period."""
    (risky,) = np.nonzero(by_hour.any(axis=0))
    kept, hours = tuple(lines[at] for at in risky), len(by_hour)
    if np.allclose(by_hour, by_hour[0], rtol=1e-9, atol=0):
        return RiskByPeriod(kept, by_hour.sum(axis=0)[None, risky], np.zeros(hours, dtype=np.int64))
    return RiskByPeriod(kept, by_hour[:, risky], np.arange(hours))
