"""What a reader needs to trace a figure, and to repeat the run."""

import json

from paaw.reports.blocks import Section, Table
from paaw.reports.results import Results
from paaw.scenario.keys import settings_of
from paaw.scenario.loading import load_scenario


def assumptions(results: Results) -> Section:
    summary, settings = results.summary, settings_of(results.scenario)
    baseline = settings_of(load_scenario())
    del settings["title"], baseline["title"]
    changed = [
        [key, _shown(settings.get(key)), _shown(baseline.get(key))]
        for key in {**baseline, **settings}
        if baseline.get(key) != settings.get(key)
    ]
    sections: dict[str, list[str]] = {}
    for key, value in settings.items():
        section, _, name = key.rpartition(".")
        sections.setdefault(section or "run", []).append(f"{name} = {_shown(value)}")
    differences = Table("Changes from the baseline", "", ["Key", "This run", "Baseline"], changed)
    seal = f" The ledger's last seal is {summary['seal']}." if summary.get("seal") else ""
    return Section(
        "assumptions",
        "Assumptions",
        [
            "The population is fitted to the Social Security Administration's figures for "
            "people, deaths, covered workers, payroll and benefits in payment, so agreement with "
            "those is no evidence for the model. Nothing is fitted to the liability or to future "
            "cost. Disability insurance is left out. Unless a chart shows a range, wages follow "
            "their trend and every asset earns its expected return.",
            f"Made by paaw {summary['version']} from {summary['lives']:,} simulated lives, with "
            f"seed {summary['seed']} and calibration {summary['calibration'][:12]}.{seal} Running "
            "scenario.toml, saved beside this page, repeats the run.",
            *([differences] if changed else []),
            Table(
                "Every setting",
                "Rates are fractions.",
                ["Section", "Settings"],
                [[section, "; ".join(values)] for section, values in sections.items()],
            ),
        ],
    )


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {item}" for key, item in value.items())
    return "unset" if value is None else value if isinstance(value, str) else json.dumps(value)
