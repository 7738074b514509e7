"""What the routes share: the folder, the jobs, and who may ask."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from paaw.web.folder import Folder, Ledger, SavedRun
from paaw.web.guards import Access
from paaw.web.jobs import Jobs


@dataclass(frozen=True)
class Site:
    folder: Folder
    jobs: Jobs
    access: Access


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
