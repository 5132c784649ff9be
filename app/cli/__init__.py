"""The `sweepplan` command, a file per subcommand.

Subcommands import what they need when they run, so `--help` is quick and `plan` loads no web stack.
"""

import io
import os
import signal
import sys
from typing import Annotated

import typer

from app.cli import (
    centrelines,
    database,
    dispatch,
    export,
    maps,
    plan,
    report,
    rounds,
    serve,
    tokens,
    users,
    verify,
    warm,
    worker,
    zones,
)
from app.cli.output import explain, tell
from pipeline.core.memory import collect_seldom

cli = typer.Typer(
    help="Plan a town's street sweeping from an OpenStreetMap extract.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
cli.command()(plan.plan)
cli.command()(export.export)
cli.command()(dispatch.dispatch)
cli.command("round")(rounds.plan_round)
cli.command()(rounds.visit)
cli.command()(verify.verify)
cli.command()(report.report)
cli.command()(zones.zones)
cli.command()(centrelines.convert)
cli.command()(maps.sample)
cli.command()(maps.fetch)
cli.command()(serve.serve)
cli.command()(worker.worker)
cli.command()(warm.warm)
cli.command()(tokens.token)
cli.command()(database.migrate)
cli.command()(database.backup)
cli.command()(database.restore)
cli.add_typer(users.group)
cli.add_typer(tokens.group)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"sweepplan {version('sweepplan')}")
        raise typer.Exit


@cli.callback()
def _options(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def run(arguments: list[str] | None = None) -> None:
    """Always ends in SystemExit, unless there is a bug."""
    try:
        cli(arguments, prog_name="sweepplan")
    except Exception as error:
        explanation = explain(error)
        if explanation is None:
            raise
        exit_code, message = explanation
        tell(message)
        sys.exit(exit_code)


def main() -> None:
    collect_seldom()
    # No matrix here is large enough to gain by them, and idle ones spin on the searches' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Stopping like Ctrl-C removes drafts, ends the solvers and hands jobs back.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A legacy code page lacks some street's letters.
    try:
        run()
    except BaseException as ending:
        if not isinstance(ending, SystemExit) or ending.code:
            _stop_solvers()
        raise


def _stop_solvers() -> None:
    """Otherwise Python would wait for their tasks to end before it exits."""
    import multiprocessing

    for solver in multiprocessing.active_children():
        solver.terminate()
