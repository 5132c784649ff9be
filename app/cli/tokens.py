"""`sweepplan token` makes an API token; `sweepplan tokens` lists and revokes them."""

from datetime import timedelta
from typing import Annotated

import typer

from app.cli.connection import ACTOR, transaction
from app.cli.output import show
from app.cli.users import RoleName
from pipeline.core.errors import InputError

group = typer.Typer(name="tokens", help="List and revoke API tokens.", no_args_is_help=True)


def token(
    name: Annotated[str, typer.Argument(help="What the token is for; the record shows this name.")],
    role: Annotated[RoleName, typer.Option(help="What it may do.")] = "planner",
    days: Annotated[int | None, typer.Option(min=1, max=3650, help="Until it expires.")] = None,
) -> None:
    """Print a new API token."""
    from app.accounts.tokens import issue_token
    from app.accounts.users import checked_name
    from app.models.audit import record

    lifetime = timedelta(days=days) if days else None
    with transaction() as session:
        row, secret = issue_token(session, "api", checked_name(name), role, lifetime=lifetime)
        record(session, ACTOR, "token.create", row.id, row.name)
    print(secret)


@group.command("list")
def list_tokens() -> None:
    """Print each token's id, name, role, owner and expiry date, separated by tabs."""
    from sqlalchemy import select

    from app.models import Token

    with transaction() as session:
        for row in session.scalars(select(Token).filter_by(kind="api").order_by(Token.created_at)):
            expiry = f"{row.expires_at:%Y-%m-%d}" if row.expires_at else "-"
            show(row.id, row.name, row.role, row.user.name if row.user else "-", expiry)


@group.command()
def revoke(token_id: Annotated[str, typer.Argument(metavar="ID", help="From the list.")]) -> None:
    """Make a token stop working at once."""
    from app.accounts.tokens import revoke_token
    from app.models import Token

    with transaction() as session:
        row = session.get(Token, token_id)
        if row is None or row.kind != "api":
            raise InputError("account.no_such_token")
        revoke_token(session, row, actor=ACTOR)
