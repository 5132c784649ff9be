"""Accounts, for admins."""

from datetime import datetime
from typing import Annotated, TypeAlias

from fastapi import APIRouter, Depends
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select

from app.accounts import users
from app.api.deps import Admin, SessionDep
from app.api.idempotency import Idempotent
from app.api.paging import Page, Paging
from app.api.schemas import Body
from app.api.session import Credentials
from app.models import User
from app.models.accounts import Role
from app.problems import Problem

router = APIRouter(prefix="/users", tags=["accounts"])


class UserCreate(Credentials):
    role: Role = "planner"


class UserUpdate(Body):
    role: Role | None = Field(None, examples=["viewer"])
    password: str | None = Field(None, max_length=1000, description="Signs the user out.")


class UserPublic(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str = Field(examples=["planner"])
    role: Role
    created_at: datetime


def _find_user(user_id: str, session: SessionDep, _: Admin) -> User:
    user = session.get(User, user_id)
    if user is None:
        raise Problem(404, "account.no_such_user")
    return user


UserDep: TypeAlias = Annotated[User, Depends(_find_user)]


@router.get("")
def list_users(_: Admin, paging: Paging, session: SessionDep) -> Page[UserPublic]:
    """In order of name."""
    return paging.page(session, select(User).order_by(User.folded_name), UserPublic.model_validate)


@router.post("", status_code=201)
def create_user(
    admin: Admin, given: UserCreate, creation: Idempotent, session: SessionDep
) -> UserPublic:
    """Names are unique whatever their letter case. A password has 10 to 200 characters."""
    user = creation.once(
        User,
        given.model_dump_json(exclude={"password"}),
        lambda: users.create_user(
            session, given.name, given.password, given.role, actor=admin.name
        ),
    )
    return UserPublic.model_validate(user)


@router.patch("/{user_id}")
def update_user(admin: Admin, user: UserDep, given: UserUpdate, session: SessionDep) -> UserPublic:
    """Change a role or reset a password. The last admin stays an admin."""
    if given.password is not None:
        users.set_password(session, user, given.password, actor=admin.name)
    if given.role is not None:
        users.set_role(session, user, given.role, actor=admin.name)
    session.commit()
    return UserPublic.model_validate(user)


@router.delete("/{user_id}", status_code=204)
def delete_user(admin: Admin, user: UserDep, session: SessionDep) -> None:
    """The user's sessions and tokens stop working. Their maps and plans stay."""
    users.delete_user(session, user, actor=admin.name)
    session.commit()
