"""`sweepplan serve`."""

import socket
from contextlib import suppress
from typing import Annotated

import typer

from app.cli.connection import connected
from app.cli.output import words
from app.cli.warm import load_editor_soon, warming
from pipeline.core.errors import InputError


def serve(
    host: Annotated[str, typer.Option(help="Use 0.0.0.0 to serve other machines.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free port.")] = 8000,
) -> None:
    """Serve the browser pages and the REST API, and run their jobs."""
    import uvicorn

    from app.accounts.tokens import issue_setup_token
    from app.logs import configure_logging
    from app.main import create_app

    with _listen(host, port) as listener, connected() as (config, database):
        configure_logging(config)
        app = create_app(config, database)
        with database.session.begin() as session:
            setup_token = issue_setup_token(session)
        url = (config.public_url or _local_url(listener)).rstrip("/")
        print(words("operator.serving", url=url), flush=True)
        if setup_token:
            link = f"{url}/#/setup?token={setup_token}"
            print(words("operator.setup_link", url=link), flush=True)
        settings = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_keep_alive=75,
            timeout_graceful_shutdown=5,
        )
        load_editor_soon()
        # Uvicorn raises the signal again once it has stopped.
        with suppress(KeyboardInterrupt), warming(config.job_niceness):
            uvicorn.Server(settings).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    """Listening before the address is printed means that it works as soon as it is seen."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reason = error.strerror or str(error)
        raise InputError("operator.cannot_listen", host=host, port=port, reason=reason) from error
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _local_url(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
