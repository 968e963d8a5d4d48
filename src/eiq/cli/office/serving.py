"""eiq serve, and eiq demo"""

import os
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from eiq.cli.common import Workspace, opened
from eiq.extract.workers.pool import LocalWorkers
from eiq.review_ui.settings import site_settings

SAMPLE = Path(__file__).parents[2] / "sample"
_LOOPBACK, _PORT = "127.0.0.1", 8000


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N")] = _PORT,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = _LOOPBACK,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The site's address behind a TLS proxy.")
    ] = None,
    workspace: Workspace = None,
) -> None:
    """Run the review site."""
    if public_url and (urlsplit(public_url).scheme not in ("http", "https") or not urlsplit(public_url).hostname):
        raise typer.BadParameter("give it as https://HOST", param_hint="--public-url")
    with opened(workspace, site_settings(host, public_url)):
        from django.contrib.auth.models import User

        from eiq.review_ui import server
        from eiq.workspace.reference.layouts import forms

        forms()  # a bad layout is refused before anyone depends on the site
        if not User.objects.exists():
            typer.echo("No one can sign in yet. Add someone with: eiq user add NAME --role supervisor")
        server.serve(host, port, public_url, lambda address: typer.echo(f"Serving {address} (Ctrl-C stops)"))


def demo(
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 8000, or a free one.")
    ] = None,
    no_serve: Annotated[
        bool, typer.Option("--no-serve", help="Only print what `eiq read` finds in one packet.")
    ] = False,
) -> None:
    """Load a small season into a throwaway workspace, and open the review site on it."""
    if no_serve:
        from eiq.cli.reading.command import read

        read([SAMPLE / "scan.pdf"], [SAMPLE / "prior.csv"])
    os.environ.pop("EIQ_DATABASE_URL", None)  # the sample must never reach a real database
    workers = LocalWorkers().start_early()
    with tempfile.TemporaryDirectory(prefix="eiq-demo-") as folder, opened(Path(folder), site_settings()):
        from eiq.cli.office.demo_season import load_season
        from eiq.review_ui import server
        from eiq.workspace.oversight.users import add_user, new_link_token

        with workers:
            load_season(SAMPLE, workers)
        token = new_link_token(add_user("demo", ["supervisor"], None, confidential=True))

        def ready(address: str) -> None:
            typer.echo(f"Sign in with this link, which works once (Ctrl-C stops):\n\n  {address}/sign-in/{token}\n")
            # Without a screen, webbrowser would start a text browser in this terminal and spend the link.
            has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
            if has_screen and sys.stdout.isatty():
                threading.Thread(target=webbrowser.open, args=[f"{address}/sign-in/{token}"], daemon=True).start()

        server.serve(_LOOPBACK, _free_port() if port is None else port, None, ready)


def _free_port() -> int:
    with suppress(OSError), socket.create_server((_LOOPBACK, _PORT)):
        return _PORT
    return 0
