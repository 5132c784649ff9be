"""The `sweepplan` command, a file per subcommand.

Subcommands import what they need when they run, so `--help` is quick and `plan` loads no web stack.
"""

import sys

import typer

from app.cli import serve, tokens, worker
from app.cli.output import explain, tell

cli = typer.Typer(
    help="Plan a town's street sweeping from an OpenStreetMap extract.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
cli.command()(serve.serve)
cli.command()(worker.worker)
cli.command()(tokens.token)


def main() -> None:
    try:
        cli(prog_name="sweepplan")
    except Exception as error:
        explanation = explain(error)
        if explanation is None:
            raise
        exit_code, message = explanation
        tell(message)
        sys.exit(exit_code)
