"""Lists, a page at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeAlias, TypeVar

from fastapi import Depends, Query
from pydantic import BaseModel, Field
from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int = Field(description="Items on all pages together.", examples=[1])
    limit: int = Field(examples=[50])
    offset: int = Field(examples=[0])


@dataclass(frozen=True)
class Window:
    limit: Annotated[int, Query(ge=1, le=500, description="Most items to return.")] = 50
    offset: Annotated[int, Query(ge=0, le=10**9, description="Items to skip.")] = 0

    def page(
        self, session: Session, query: Select[Any], present: Callable[[Any], Item]
    ) -> Page[Item]:
        """`query` selects rows in a fixed order; `present` turns one into what clients see."""
        total = session.scalar(select(func.count()).select_from(query.order_by(None).subquery()))
        rows = session.scalars(query.limit(self.limit).offset(self.offset)).all()
        items = [present(row) for row in rows]
        return Page(items=items, total=total or 0, limit=self.limit, offset=self.offset)


Paging: TypeAlias = Annotated[Window, Depends()]
