"""Pages that work offline: each is one file, with its style, scripts and data inside."""

from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from threading import Lock
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from paaw.files.cache import load_cached, store_cached
from paaw.reports import numbers
from paaw.reports.blocks import Figure, Headline, Section, Table, figures_in
from paaw.reports.exports import to_csv

_CHARTING = Lock()


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("paaw.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"money": numbers.money, "percent": numbers.percent}
    environment.filters |= {"number": numbers.number, "spec": _spec, "download": _download}
    environment.tests["figure"] = lambda block: isinstance(block, Figure)
    environment.tests["table"] = lambda block: isinstance(block, Table)
    return environment


def report_page(
    title: str, subtitle: str, headlines: Sequence[Headline], sections: Sequence[Section]
) -> str:
    return (
        templates()
        .get_template("report.html")
        .render(
            title=title,
            subtitle=subtitle,
            headlines=headlines,
            sections=sections,
            vega=vega_script() if figures_in(sections) else None,
        )
    )


@cache
def vega_script() -> Markup:
    """Vega, Vega-Lite and Vega-Embed. Bundling them takes seconds, so the bundle is kept."""
    import altair

    lite = ".".join(altair.SCHEMA_VERSION.split(".")[:2])
    name = f"vega-{version('vl-convert-python')}-{lite}.js"
    script = load_cached(name)
    if not script:
        import vl_convert

        bundle: Any = vl_convert.javascript_bundle
        script = bundle(vl_version=lite).encode()
        store_cached(name, script)
    return Markup(script.decode())


def _spec(figure: Figure) -> dict[str, Any]:
    import altair

    # Altair's limit of 5,000 rows is one setting for all threads.
    with _CHARTING, altair.data_transformers.enable("default", max_rows=None):
        spec = figure.chart.to_dict(validate=False)
    del spec["$schema"]
    return spec | {"width": "container", "autosize": {"type": "fit-x", "contains": "padding"}}


def _download(figure: Figure) -> str:
    return "data:text/csv;charset=utf-8," + quote(to_csv(figure.data), safe=",")
