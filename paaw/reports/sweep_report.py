"""A sweep's page: its cases, and what each varied key does to the main figures."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from paaw.reports.blocks import Figure, Headline, Section, Spec, Table, figures_in
from paaw.reports.brief import FINDINGS, brief_charts, folded, in_full
from paaw.reports.charts import (
    COLOURS,
    Axis,
    across,
    figure,
    legend_columns,
    mark,
    nominal,
    quantity,
    up,
)
from paaw.reports.pages import report_page
from paaw.reports.sweep_figures import Measure, label, measures_in, notes_on_cases, written_cases

_LONGEST_KEYS = 70
_MOST_ROWS = 200
_MOST_POINTS = 2000
_MOST_PATHS = 50
_LAST_YEAR = 9999
_SAME = 1e-9
_PATHS = {
    "lambda": ("λ by year", "Award multiple", ".2f"),
    "oasdi_cost_rate": ("Cost rate by year, OASDI", "Of taxable payroll", "%"),
    "cost_rate": ("Cost rate by year, OASI", "Of taxable payroll", "%"),
}


def sweep_report(title: str, keys: Sequence[str], table: pd.DataFrame, years: pd.DataFrame) -> str:
    ran = table[table["status"] == "ok"]
    varied = [key for key in keys if ran[key].nunique() > 1]
    sections = [_cases(table, keys), *(_effect(ran, key, varied) for key in varied)]
    known = years.dropna(axis="columns", how="all")
    if paths := [_paths(years, column, varied) for column in _PATHS if column in known]:
        sections.append(Section("years", "Over time", paths))
    subtitle = f"A sweep over {', '.join(keys)}: {len(ran):,} of {len(table):,} cases ran"
    if "one_in" in ran and ran["one_in"].nunique() == 1:
        subtitle += f", on a sample of 1 in {ran['one_in'].iloc[0]:,}"
    subtitle += ". Money is in dollars of each case's start year."
    measures, drawn = measures_in(ran), [figure.name for figure in figures_in(sections)]
    found = {measure: _range(ran, measure, varied) for measure in measures}
    return report_page(
        title,
        subtitle,
        [found[measure] for measure in _leading(measures)],
        [in_full(list(found.values())), *folded(sections)],
        charts=brief_charts(sections, dict.fromkeys([*drawn[:1], *(p.name for p in paths)])),
    )


def _leading(measures: Sequence[Measure]) -> list[Measure]:
    """The first few, with both legacy taxes, since either alone would mislead."""
    taxes = [measure for measure in measures if measure.column.startswith("legacy_tax.")]
    others = [measure for measure in measures if measure not in taxes][: FINDINGS - len(taxes)]
    return [measure for measure in measures if measure in [*taxes, *others]]


def _range(ran: pd.DataFrame, measure: Measure, varied: Sequence[str]) -> Headline:
    cases = ran.set_index("case")

    def named(case: Any) -> str:
        keys = ", ".join(f"{key} = {label(cases[key][case])}" for key in varied)
        return f"case {case} ({keys})" if 0 < len(keys) <= _LONGEST_KEYS else f"case {case}"

    values = cases[measure.column].dropna().astype(float)
    low, high = measure.written(values.min()), measure.written(values.max())
    span = low if low == high else f"{low} to {high}"
    span = span.replace(" trillion to", " to") if high.endswith(" trillion") else span
    ends = f"Lowest in {named(values.idxmin())}, and highest in {named(values.idxmax())}."
    sentence = "In every case." if low == high else ends
    if measure.column.endswith("depletion_year"):
        funded = ran.get(measure.column.replace("depletion_year", "actuarial_balance"), values)
        if lasting := funded.count() - len(values):
            sentence = f"It lasts the whole run in {lasting:,} of {funded.count():,} cases."
    unit = f"{measure.unit}. " if high.endswith("%") else ""
    return Headline(measure.title, span, f"{unit}{sentence}")


def _cases(table: pd.DataFrame, keys: Sequence[str]) -> Section:
    def listed(title: str, note: str, rows: pd.DataFrame) -> list[Table]:
        note += f" These are the first {_MOST_ROWS}." if len(rows) > _MOST_ROWS else ""
        cells = rows.head(_MOST_ROWS).map(label).to_numpy().tolist()
        return [Table(title, note, list(rows.columns), cells)] if cells else []

    failed = table.loc[table["status"] != "ok", ["case", *keys, "error"]].astype(object)
    failed = failed.rename(columns={"case": "Case", "error": "Reason"})
    blocks = listed("Cases that failed", "They are left out of every chart.", failed)
    note = " ".join([*notes_on_cases(table), "sweep.csv has every figure."])
    blocks += listed("Cases that ran", note, written_cases(table, keys))
    return Section("cases", "Cases", blocks)


def _effect(ran: pd.DataFrame, key: str, varied: Sequence[str]) -> Section:
    others = [other for other in varied if other != key]
    alike = ran.groupby(others, sort=False).ngroup() if others else pd.Series(0, ran.index)
    moving: list[Measure] = []
    still: list[Measure] = []
    for measure in measures_in(ran):
        values = ran[measure.column].astype(float)
        groups = values.groupby(alike)
        moves = ((groups.max() - groups.min()) > _SAME * values.abs().max()).any()
        moves |= (values.isna().groupby(alike).nunique() > 1).any()
        (moving if moves else still).append(measure)
    blocks: list[str | Figure] = []
    if still and alike.duplicated().any():
        blocks.append(f"It leaves these unchanged: {'; '.join(m.title for m in still)}.")
    shown = moving if alike.duplicated().any() else still
    blocks += [_against(ran.head(_MOST_POINTS), alike, key, others, measure) for measure in shown]
    return Section(f"by-{key}", f"By {key}", blocks)


def _against(
    ran: pd.DataFrame, alike: "pd.Series[Any]", key: str, others: Sequence[str], measure: Measure
) -> Figure:
    """Fixed field names, so that no key or value is ever read as a Vega expression."""
    given = ran[key].astype(object)
    on_a_scale = key != "seed" and not any(isinstance(value, str) for value in given)
    points = pd.DataFrame(
        {
            "case": ran["case"].astype(int),
            "x": given.astype(float) if on_a_scale else given.map(label),
            "value": ran[measure.column].astype(float) / measure.scale,
            "line": alike.loc[ran.index],
        }
    )
    points["series"], colour = _series(ran, others)
    ticks: Spec = {"tickCount": 6}
    if on_a_scale and (points["x"] % 1 == 0).all():
        ticks |= {"tickMinStep": 1, "format": ",d" if points["x"].max() > _LAST_YEAR else "d"}
    x = quantity("x", title=key, scale={"zero": False, "padding": 16}, axis=ticks)
    if not on_a_scale:
        x = nominal("x", title=key, sort=None, axis={"labelAngle": 0, "labelLimit": 160})
    tips = [
        quantity("case", title="Case"),
        nominal("x", title=key),
        quantity("value", title=measure.unit, format=measure.axis_format),
    ]
    y = up("value", Axis(measure.unit, measure.axis_format, zero=False), ticks=5)
    shown = {"x": x, "y": y, "color": colour, "detail": nominal("line"), "tooltip": tips}
    spec = mark("line", shown, point={"size": 60}, strokeWidth=1.5 if on_a_scale else 0.5)
    note = "Each point is a case."
    note += " A line joins cases that differ in nothing else." if others else ""
    note += f" At most {_MOST_POINTS:,} are drawn." if len(ran) == _MOST_POINTS else ""
    data = ran[["case", key, *others, measure.column]]
    name = f"{measure.column}-by-{key}"
    return figure(name, measure.title, note, spec | {"height": 200}, points, data)


def _paths(years: pd.DataFrame, column: str, varied: Sequence[str]) -> Figure:
    title, unit, style = _PATHS[column]
    data = years.loc[years[column].notna(), ["case", *varied, "year", column]]
    cases = data["case"].unique()
    data = data[data["case"].isin(cases[:_MOST_PATHS])]
    points = data[["case", "year"]].assign(value=data[column])
    points["series"], colour = _series(data, varied)
    shown = {"x": across("year", "Year"), "y": up("value", Axis(unit, style, zero=False), ticks=5)}
    each = {"color": colour, "detail": nominal("case"), "tooltip": [quantity("case", title="Case")]}
    spec = mark("line", shown | each, strokeWidth=1.5, point=bool(data["year"].nunique() < 3))
    which = "each case" if len(cases) <= _MOST_PATHS else f"each of the first {_MOST_PATHS} cases"
    return figure(f"{column}-by-year", title, f"A line for {which}.", spec, points, data)


def _series(rows: pd.DataFrame, keys: Sequence[str]) -> tuple[Any, Spec]:
    """Colour goes to as many keys as the palette can tell apart, and to seeds last."""
    names, used = pd.Series("", rows.index), 0
    for key in sorted(keys, key=lambda key: key == "seed"):
        more = names + (", " if used else "") + f"{key} = " + rows[key].astype(object).map(label)
        if more.nunique() <= len(COLOURS) and not (used and key == "seed"):
            names, used = more, used + 1
    scale = {"domain": list(names.unique()), "range": COLOURS}
    legend = {"columns": legend_columns(list(names.unique())), "labelLimit": 420, "symbolSize": 100}
    return names, nominal("series", scale=scale, legend=legend if used else None)
