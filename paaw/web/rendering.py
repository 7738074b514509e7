"""Pages, made of the reports' own blocks and style."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import quote, urlencode

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader
from markupsafe import Markup, escape

from paaw.reports.pages import templates


def page(template: str, status: int = 200, /, **content: Any) -> HTMLResponse:
    text = _templates().get_template(template).render(content)
    return HTMLResponse(text.encode(errors="replace"), status)


def url(*parts: str, query: Mapping[str, Any] | None = None, **more: Any) -> str:
    """A path on this server, with each part and value quoted."""
    given = {k: v for k, v in {**(query or {}), **more}.items() if v not in (None, "")}
    path = "/" + "/".join(quote(part, safe="") for part in parts)
    return f"{path}?{urlencode(given)}" if given else path


def link(text: object, target: str) -> Markup:
    """For a cell of a table."""
    return Markup('<a href="{}">{}</a>').format(target, text)


@cache
def static_text(name: str) -> str:
    return _templates().get_template(name).render()


@cache
def _templates() -> Environment:
    environment = templates(PackageLoader("paaw.web"), PackageLoader("paaw.web", "static"))
    environment.globals["url"], environment.filters["prose"] = url, _prose
    return environment


def _prose(text: str) -> Markup:
    """Plain text, in which backquotes mark code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))
