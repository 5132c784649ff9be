"""Idempotency-Key: a client that lost the answer to a creation can safely repeat it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated, TypeAlias, TypeVar

from fastapi import Depends, Header, Request
from sqlalchemy import delete
from sqlalchemy.exc import IntegrityError

from app.accounts.tokens import digest
from app.api.deps import SessionDep, Viewer
from app.database import rows_changed
from app.models import IdempotencyRecord
from app.models.base import Resource, utc_now
from app.problems import Problem

Row = TypeVar("Row", bound=Resource)
_KEPT_FOR = timedelta(hours=24)


@dataclass(frozen=True)
class Creation:
    request: Request
    session: SessionDep
    principal: Viewer
    idempotency_key: Annotated[
        str | None,
        Header(max_length=200, description="Repeating a request with its key creates nothing new."),
    ] = None

    def once(self, model: type[Row], content: str, create: Callable[[], Row]) -> Row:
        """Call `create` and commit, unless this key already did. `content` stands for the body."""
        if not self.idempotency_key:
            row = create()
            self.session.commit()
            return row
        record = IdempotencyRecord(
            client_id=self.principal.user_id or self.principal.token_id,
            key=self.idempotency_key,
            fingerprint=digest(f"{self.request.url.path} {content}"),
            resource_id="",
        )
        old = IdempotencyRecord.created_at < utc_now() - _KEPT_FOR
        rows_changed(self.session, delete(IdempotencyRecord).where(old))
        try:
            # Taking the key first makes a twin request wait here for this one's outcome.
            self.session.add(record)
            self.session.flush()
        except IntegrityError:
            self.session.rollback()
            return self._earlier(model, record)
        row = create()
        self.session.flush()
        record.resource_id = row.id
        self.session.commit()
        return row

    def _earlier(self, model: type[Row], repeat: IdempotencyRecord) -> Row:
        first = self.session.get_one(IdempotencyRecord, (repeat.client_id, repeat.key))
        if first.fingerprint != repeat.fingerprint:
            raise Problem(422, "api.key_reused")
        row = self.session.get(model, first.resource_id)
        if row is None:
            raise Problem(409, "api.key_spent")
        return row


Idempotent: TypeAlias = Annotated[Creation, Depends()]
