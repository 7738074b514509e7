"""What the routes share: the folder, the jobs, who may ask, and what pages are made from."""

from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request

from paaw.api.serving.folder import Folder, Ledger, SavedRun
from paaw.api.serving.plans import Catalogue
from paaw.api.serving.settings import Bundled
from paaw.web.guards import Access
from paaw.web.jobs import Jobs
from paaw.web.rendering import Pages
from paaw.web.scorers import Scorers


@dataclass(frozen=True)
class Site:
    folder: Folder
    jobs: Jobs
    access: Access
    scorers: Scorers
    catalogue: Catalogue = field(default_factory=Catalogue)
    page: Pages = field(default_factory=Pages)
    bundled: Bundled = field(default_factory=Bundled)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site)]


def _run(site: ThisSite, name: str) -> SavedRun:
    return site.folder.run(name)


def _ledger(site: ThisSite, name: str) -> Ledger:
    return site.folder.ledger(name)


NamedRun = Annotated[SavedRun, Depends(_run)]
NamedLedger = Annotated[Ledger, Depends(_ledger)]
