"""The links and QR codes of a published plan's crews. All its versions share them."""

import io
from typing import Annotated, Self, TypeAlias

import segno
from fastapi import APIRouter, Depends, Response
from pydantic import BaseModel, Field

from app.api.crew_deps import Site
from app.api.deps import PlanDep, Planner, SessionDep
from app.api.downloads import BINARY
from app.caches import load_plan
from app.crews.links import link_url, links_of, new_secret
from app.crews.publishing import live_version
from app.models import CrewLink
from app.models.audit import record
from app.problems import Problem
from pipeline.directions.work import Crew, CrewKind, crews_of, in_crew_order

router = APIRouter(prefix="/plans/{plan_id}/links", tags=["crew links"])


class LinkPublic(BaseModel):
    crew: str = Field(examples=["S1"])
    kind: CrewKind
    zone: str | None
    name: str | None
    url: str | None = Field(description="Null once revoked.")

    @classmethod
    def of(cls, link: CrewLink, crews: dict[str, Crew], site: str) -> Self:
        crew = crews.get(link.crew, Crew(link.crew))
        url = link_url(site, link.secret) if link.secret else None
        return cls(crew=crew.id, kind=crew.kind, zone=crew.zone, name=crew.name, url=url)


class Links(BaseModel):
    items: list[LinkPublic]


def _find_link(_: Planner, row: PlanDep, crew: str, session: SessionDep) -> CrewLink:
    live_version(session, row.lineage_id)
    link = links_of(session, row.lineage_id).get(crew)
    if link is None:
        raise Problem(404, "crew.no_such_crew", id=crew)
    return link


LinkDep: TypeAlias = Annotated[CrewLink, Depends(_find_link)]


@router.get("")
def list_crew_links(_: Planner, row: PlanDep, session: SessionDep, site: Site) -> Links:
    """For planners only, since whoever has a link can tick that crew's work."""
    crews = crews_of(load_plan(live_version(session, row.lineage_id)))
    links = links_of(session, row.lineage_id)
    return Links(
        items=[LinkPublic.of(links[id], crews, site) for id in in_crew_order(links, crews)]
    )


@router.post("/{crew}")
def replace_crew_link(
    planner: Planner, row: PlanDep, link: LinkDep, session: SessionDep, site: Site
) -> LinkPublic:
    """Give the crew a new link. The one before it stops working."""
    crews = crews_of(load_plan(live_version(session, row.lineage_id)))
    link.secret = new_secret()
    record(session, planner.name, "link.replace", row.id, f"{row.name}: {link.crew}")
    session.commit()
    return LinkPublic.of(link, crews, site)


@router.delete("/{crew}", status_code=204)
def revoke_crew_link(planner: Planner, row: PlanDep, link: LinkDep, session: SessionDep) -> None:
    """Stop the crew's link from working. Its ticks stay in the record."""
    link.secret = None
    record(session, planner.name, "link.revoke", row.id, f"{row.name}: {link.crew}")
    session.commit()


@router.delete("", status_code=204)
def revoke_crew_links(planner: Planner, row: PlanDep, session: SessionDep) -> None:
    """Stop all the plan's links from working, as when another plan takes its place."""
    live_version(session, row.lineage_id)
    for link in links_of(session, row.lineage_id).values():
        link.secret = None
    record(session, planner.name, "link.revoke_all", row.id, row.name)
    session.commit()


@router.get("/{crew}/qr.svg", response_class=Response, responses=BINARY)
def read_crew_qr_code(link: LinkDep, site: Site) -> Response:
    """The link as a QR code."""
    if link.secret is None:
        raise Problem(409, "crew.link_revoked", id=link.crew)
    image = io.BytesIO()
    segno.make_qr(link_url(site, link.secret), "m").save(image, "svg", scale=6, light="#fff")
    return Response(image.getvalue(), media_type="image/svg+xml")
