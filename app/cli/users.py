"""`sweepplan users`: accounts, managed from the server's own shell."""

import sys
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

import typer

from app.cli.connection import ACTOR, transaction
from app.cli.output import show, words
from pipeline.core.errors import InputError

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from app.models import User

group = typer.Typer(name="users", help="Add, change and remove accounts.", no_args_is_help=True)
RoleName: TypeAlias = Literal["viewer", "planner", "admin"]


def _ask_password() -> str:
    """Never an argument, which other users and the shell's history would see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    prompt, again = words("cli.password"), words("cli.password_again")
    return str(typer.prompt(prompt, hide_input=True, confirmation_prompt=again, err=True))


def _existing(session: "Session", name: str) -> "User":
    from app.accounts.users import find_user

    user = find_user(session, name)
    if user is None:
        raise InputError("account.no_such_user")
    return user


@group.command("list")
def list_users() -> None:
    """Print each account's name and role, separated by a tab."""
    from sqlalchemy import select

    from app.models import User

    with transaction() as session:
        for user in session.scalars(select(User).order_by(User.folded_name)):
            show(user.name, user.role)


@group.command()
def add(
    name: str,
    role: Annotated[
        RoleName | None, typer.Option(help="By default admin for the first, then planner.")
    ] = None,
) -> None:
    """Create an account. The password is asked for, or read from standard input."""
    from app.accounts.tokens import has_users
    from app.accounts.users import create_user

    secret = _ask_password()
    with transaction() as session:
        role = role or ("planner" if has_users(session) else "admin")
        user = create_user(session, name, secret, role, actor=ACTOR)
    show(user.name, user.role)


@group.command()
def password(name: str) -> None:
    """Set a new password, and sign the account out of every browser."""
    from app.accounts.users import set_password

    secret = _ask_password()
    with transaction() as session:
        set_password(session, _existing(session, name), secret, actor=ACTOR)


@group.command("role")
def change_role(name: str, role: RoleName) -> None:
    """Make an account a viewer, a planner or an admin."""
    from app.accounts.users import set_role

    with transaction() as session:
        set_role(session, _existing(session, name), role, actor=ACTOR)


@group.command()
def remove(name: str) -> None:
    """Delete an account and its tokens. Its maps and plans stay."""
    from app.accounts.users import delete_user

    with transaction() as session:
        delete_user(session, _existing(session, name), actor=ACTOR)
