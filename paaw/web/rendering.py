"""Pages, made of the reports' own blocks and style."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, urlencode

from fastapi.responses import HTMLResponse
from jinja2 import PackageLoader
from markupsafe import Markup, escape

from paaw.reports.pages import templates


class Pages:
    def __init__(self) -> None:
        self._templates = templates(PackageLoader("paaw.web"), PackageLoader("paaw.web", "static"))
        self._templates.globals["url"], self._templates.filters["prose"] = url, _prose

    def __call__(self, template: str, status: int = 200, /, **content: Any) -> HTMLResponse:
        return HTMLResponse(self.text(template, **content).encode(errors="replace"), status)

    def text(self, template: str, /, **content: Any) -> str:
        return self._templates.get_template(template).render(content)


def url(*parts: str, query: Mapping[str, Any] | None = None, **more: Any) -> str:
    """A path on this server, with each part and value quoted."""
    given = {k: v for k, v in {**(query or {}), **more}.items() if v not in (None, "")}
    path = "/" + "/".join(quote(part, safe="") for part in parts)
    return f"{path}?{urlencode(given)}" if given else path


def link(text: object, target: str) -> Markup:
    """For a cell of a table."""
    return Markup('<a href="{}">{}</a>').format(target, text)


def _prose(text: str) -> Markup:
    """Plain text, in which backquotes mark code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))
