"""Pages that work offline: each is one file, with its style, scripts and data inside."""

import json
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any
from urllib.parse import quote

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from paaw.files.cache import load_cached, store_cached
from paaw.reports.blocks import Figure, Headline, Headlines, Page, Section, Spec, Table, figures_in
from paaw.reports.exports import to_csv


def templates(*own: BaseLoader) -> Environment:
    """The reports' templates and filters, after any of the caller's ``own``."""
    environment = Environment(
        loader=ChoiceLoader([*own, PackageLoader("paaw.reports")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"spec": _spec, "download": _download}
    environment.tests["figure"] = lambda block: isinstance(block, Figure)
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.tests["headlines"] = lambda block: isinstance(block, Headlines)
    return environment


def report_page(
    title: str,
    subtitle: str,
    headlines: Sequence[Headline],
    sections: Sequence[Section],
    lead: str = "",
    charts: Sequence[Figure] = (),
) -> str:
    """From the fields of a ``Page``."""
    page = Page(title, subtitle, lead, headlines, charts, sections)
    vega = vega_script() if charts or figures_in(sections) else None
    return templates().get_template("report.html").render(page=page, vega=vega)


def vega_script() -> Markup:
    """Vega, Vega-Lite and Vega-Embed. Bundling them takes seconds, so the bundle is kept."""
    name = f"vega-{version('vl-convert-python')}-{version('altair')}.js"
    if not (script := load_cached(name)):
        import altair
        import vl_convert

        bundle: Any = vl_convert.javascript_bundle
        script = bundle(vl_version=".".join(altair.SCHEMA_VERSION.split(".")[:2])).encode()
        store_cached(name, script)
    return Markup(script.decode())


def _spec(figure: Figure) -> Spec:
    values = json.loads(figure.points.to_json(orient="records", double_precision=15))
    fitted = {"width": "container", "autosize": {"type": "fit-x", "contains": "padding"}}
    return figure.spec | fitted | {"data": {"values": values}}


def _download(figure: Figure) -> str:
    return "data:text/csv;charset=utf-8," + quote(to_csv(figure.data), safe=",")
