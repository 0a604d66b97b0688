"""What fuel treatments gain over every line, as a section."""

from itertools import count

from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.treatment.answer import BareGround
from wildfire.landscape.embers import EMBER_MILES
from wildfire.model.findings import Findings
from wildfire.report.section import Files, Highlights, Listing, Quantity, Section
from wildfire.report.table import Table
from wildfire.report.text.wording import VISIBLE_MW, amount, at_most, rounded_up

_NOTICEABLE_SHARE = 0.02  # two searches of the same ground can differ by this much
_MOSTLY = 0.9


def describe(result: Findings) -> list[Section]:
    """What the treatments gain together, then a word on each that does less than it seems to."""
    bare = result[BareGround]
    remarks = map(_remark, count(1), bare.effective, bare.in_reach)
    section = Section(
        "What does the fuel treatment gain?",
        _gain(result, bare),
        covers="Every line",
        cautions=[remark for remark in remarks if remark],
        figures={"untreated": Quantity("Lost without the fuel treatment", bare.worst_mwh, "MWh")},
        highlights=lambda: Highlights(assumed=[_gain(result, bare)]),
        body=lambda: [Listing(treated(result))],
        files=lambda: Files({"whole-grid-treatments": treated(result)}),
    )
    return [section]


def treated(result: Findings) -> Table:
    whole = result[WholeGrid]
    bare = result[BareGround]
    rows = (
        ("Unfought fire (MWh)", bare.forecast_mwh, whole.forecast.shed_mwh),
        ("Worst fire (MWh)", bare.worst_mwh, whole.worst.shed_mwh),
        ("Ceiling (MWh)", rounded_up(bare.ceiling_mwh), rounded_up(whole.ceiling.shed_mwh)),
        ("Lines in reach", bare.lines_in_reach, len(whole.ceiling.touched_h)),
    )
    return Table.of(("Every line", "Untreated", "Treated"), rows)


def _gain(result: Findings, bare: BareGround) -> str:
    whole = result[WholeGrid]
    before_mwh, after_mwh = bare.worst_mwh, whole.worst.shed_mwh
    ceiling = at_most(whole.ceiling.shed_mwh)
    if bare.cut_short or whole.cut_short:
        return (
            f"The time limit cut the search short. The ceiling is {ceiling} with the fuel "
            f"treatment, and {at_most(bare.ceiling_mwh)} without."
        )
    if before_mwh - after_mwh > max(VISIBLE_MW, _NOTICEABLE_SHARE * before_mwh):
        most = f"more than {ceiling}" if whole.ceiling.shed_mwh >= VISIBLE_MW else "any"
        return (
            f"The fuel treatment cuts the worst fire's shed from {before_mwh:,.0f} to "
            f"{after_mwh:,.0f} MWh over every line; no allowed fire forces {most}."
        )
    if max(before_mwh, after_mwh) < VISIBLE_MW:
        return "No fire found cuts off load, with the fuel treatment or without it."
    return (
        "The fuel treatment saves no load to speak of: over every line, the worst fire still cuts "
        f"off {amount(after_mwh, 'MWh')}."
    )


def _remark(number: int, effective: float, reached: bool) -> str:
    embers = f"embers cross a gap of {EMBER_MILES:g} miles"
    if not reached:
        return f"Treatment {number} is beyond the reach of every allowed fire."
    if effective < 1 - _MOSTLY:
        return f"Treatment {number} is too narrow to stop the fire: {embers}."
    if effective < _MOSTLY:
        return f"{1 - effective:.0%} of treatment {number} is too narrow to count: {embers}."
    return ""
