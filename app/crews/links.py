"""The secret addresses by which crews reach their work without an account."""

import secrets
from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.models import CrewLink
from app.versions import lock_lineage


def new_secret() -> str:
    return secrets.token_urlsafe(18)  # 144 bits, yet a QR code coarse enough for a poor printer


def link_url(site: str, secret: str) -> str:
    """With the secret in the fragment, one cached page serves every link."""
    return f"{site.rstrip('/')}/crew/#{secret}"


def links_of(session: Session, lineage_id: str) -> dict[str, CrewLink]:
    rows = session.scalars(select(CrewLink).filter_by(lineage_id=lineage_id))
    return {link.crew: link for link in rows}


def link_urls(session: Session, lineage_id: str, site: str) -> dict[str, str]:
    links = links_of(session, lineage_id).items()
    return {crew: link_url(site, link.secret) for crew, link in links if link.secret}


def ensure_links(session: Session, lineage_id: str, crews: Iterable[str]) -> None:
    """Give a link to each crew that never had one. A revoked link stays revoked."""
    lock_lineage(session, lineage_id)
    known = links_of(session, lineage_id)
    session.add_all(
        CrewLink(lineage_id=lineage_id, crew=crew, secret=new_secret())
        for crew in dict.fromkeys(crews)
        if crew not in known
    )
    session.flush()
