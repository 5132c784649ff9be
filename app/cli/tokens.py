"""`sweepplan token`."""

from typing import Annotated, Literal

import typer

from app.cli.connection import ACTOR, transaction


def token(
    name: Annotated[str, typer.Argument(help="What the token is for; the record shows this name.")],
    role: Annotated[Literal["viewer", "planner", "admin"], typer.Option()] = "planner",
) -> None:
    """Print a new API token."""
    from app.accounts.tokens import issue_token
    from app.accounts.users import checked_name
    from app.models.audit import record

    with transaction() as session:
        row, secret = issue_token(session, "api", checked_name(name), role)
        record(session, ACTOR, "token.create", row.id, row.name)
    print(secret)
