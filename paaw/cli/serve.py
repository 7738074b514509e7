"""``paaw serve``: the browser app and its JSON API."""

import os
import re
import socket
from pathlib import Path

from paaw.cli.options import argument, option
from paaw.cli.printing import tell
from paaw.errors import InputError

_SHORTEST_TOKEN = 16


def serve(
    folder: Path = argument("[DIR]", "Where the runs are, and where new ones go.", Path("runs")),
    port: int = option("--port", "0 takes any that is free.", 8000, min=0, max=65535),
    host: str = option("--host", "Where to listen. Beyond loopback needs a token.", "127.0.0.1"),
    token: str | None = option("--token", "A secret that visitors must give.", envvar="PAAW_TOKEN"),
    names: list[str] | None = option(
        "--allow-host NAME", "A name by which others reach it. May be repeated."
    ),
    max_runs: int = option("--max-runs", "How many may go at once.", 2, min=1, max=32),
) -> None:
    """Explore runs, ledgers and statements in a browser.

    The JSON API is described at /docs and /openapi.json. Ctrl-C stops the server.
    """
    import uvicorn

    from paaw.api.serving.limits import Limits
    from paaw.web.app import create_app
    from paaw.web.guards import Access, is_loopback

    if token is None and (names or not is_loopback(host)):
        raise InputError(
            "Serving other machines needs a token. Set PAAW_TOKEN to a secret of at least "
            f"{_SHORTEST_TOKEN} characters, or leave out --host and --allow-host."
        )
    if token is not None and not re.fullmatch(f"[!-~]{{{_SHORTEST_TOKEN},}}", token):
        raise InputError(
            f"The token must be at least {_SHORTEST_TOKEN} ASCII letters, digits or signs, with "
            "no spaces."
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name the folder that holds it.")
    if not folder.exists():
        tell(f"{folder} does not exist yet. The first run will make it.")
    app = create_app(folder, Access(token, (host, *(names or ()))), Limits(concurrent=max_runs))
    # No access log: an address can hold a worker's id.
    config = uvicorn.Config(app, log_level="warning", access_log=False, ws="none")
    with _listen(host, port) as listener:
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        address = f"{f'[{shown}]' if ':' in shown else shown}:{listener.getsockname()[1]}"
        print(f"Serving {folder} at http://{address}/ (Ctrl-C stops it)", flush=True)
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        reason = os.strerror(number) if number > 0 else "it is no address of this machine"
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
