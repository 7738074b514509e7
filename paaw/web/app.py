"""The app as a whole: its routes, its guards, and how it refuses."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

from paaw import LedgerError
from paaw.api.serving.folder import Folder
from paaw.api.serving.limits import Limits
from paaw.api.serving.refusal import Refusal
from paaw.errors import InputError
from paaw.reports.pages import vega_script
from paaw.web import (
    api,
    api_page,
    impact_pages,
    ledger_pages,
    processes,
    record_pages,
    run_pages,
    workbench,
)
from paaw.web.forms import Filled, PostedForm, refusal_of
from paaw.web.guards import COOKIE, SIGN_IN, Access, Guard
from paaw.web.jobs import Jobs
from paaw.web.scorers import Scorers
from paaw.web.site import Site, ThisSite

_DESCRIPTION = (
    "Money is in dollars of its own year, rates are fractions, and an undefined value is null. "
    "A refusal has a 4xx status and a Problem. A server that was started with a token needs the "
    "header `Authorization: Bearer TOKEN`."
)
_STATIC = {"app.css": "text/css", "app.js": "text/javascript", "workbench.js": "text/javascript"}
_router = APIRouter(include_in_schema=False)


def create_app(path: Path, access: Access | None = None, limits: Limits | None = None) -> FastAPI:
    folder, limits = Folder(path), limits or Limits()
    site = Site(folder, Jobs(folder, limits), access or Access(), Scorers(limits))

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        processes.warm_up()
        try:
            yield
        finally:
            site.jobs.close()
            site.scorers.close()

    app = FastAPI(
        title="paaw",
        description=_DESCRIPTION,
        version="1",
        docs_url=None,  # FastAPI's own pages load their scripts from another site.
        redoc_url=None,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.site = site
    for module in (api, api_page, workbench, run_pages, ledger_pages, record_pages, impact_pages):
        app.include_router(module.router)
    app.include_router(_router)
    for kind in (Refusal, InputError, LedgerError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(Guard, access=site.access, refuse=_refuse)
    return app


@_router.get("/static/vega.js")
def vega() -> Response:
    kept = {"Cache-Control": "private, max-age=86400"}
    return Response(str(vega_script()), media_type="text/javascript", headers=kept)


@_router.get("/static/{name}")
def static(site: ThisSite, name: str) -> Response:
    if name not in _STATIC:
        raise HTTPException(404)
    return Response(site.page.text(name), media_type=_STATIC[name])


@_router.post(SIGN_IN)
def sign_in(site: ThisSite, request: Request, posted: PostedForm) -> Response:
    if not site.access.accepts(posted.typed.get("token", "").strip()):
        wrong = Refusal(fields={"token": "That is not this server's token."})
        return site.page("sign_in.html", 401, form=Filled({}, wrong))
    response = RedirectResponse("/", 303)
    secure = request.url.scheme == "https"
    response.set_cookie(COOKIE, site.access.session, httponly=True, samesite="lax", secure=secure)
    return response


def _refuse(request: Request, error: Exception) -> Response:
    """As JSON to the API's callers, and otherwise as a page."""
    site, headers = request.app.state.site, {}
    if isinstance(error, Refusal):
        refusal = error
    elif isinstance(error, RequestValidationError):
        refusal = refusal_of(error.errors())
    elif isinstance(error, HTTPException):
        missing = error.status_code == 404
        refusal = Refusal("There is no such page." if missing else error.detail, error.status_code)
        headers = dict(error.headers or {})
    else:
        refusal = Refusal(site.folder.without_paths(str(error)))
    response: Response
    if request.scope["path"].startswith(("/api/", "/openapi.json")):
        content = {"detail": refusal.detail, "fields": refusal.fields}
        response = JSONResponse(content, refusal.status)
    elif refusal.status == 401:
        response = site.page("sign_in.html", 401, form=Filled())
    else:
        response = site.page("refusal.html", refusal.status, refusal=refusal)
    if refusal.status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    response.headers.update(headers)
    return response
