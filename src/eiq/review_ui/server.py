"""Runs the site on waitress, and reads uploaded files in the background."""

import logging
import signal
from collections.abc import Callable
from typing import Any

from django.core.wsgi import get_wsgi_application
from waitress.server import create_server
from whitenoise import WhiteNoise

from eiq.errors import WorkspaceError
from eiq.extract.workers.pool import LocalWorkers
from eiq.review_ui.settings import HERE
from eiq.workspace.intake.background_reader import BackgroundReader
from eiq.workspace.office import searching
from eiq.workspace.upkeep.process import upkeep_process
from eiq.workspace.years.workbooks import WorkbookMaker

_log = logging.getLogger(__name__)
_LARGEST_UPLOAD = 2**31 + 2**20


def serve(host: str, port: int, public_url: str | None, ready: Callable[[str], None]) -> None:
    """Calls `ready` with the site's address once it listens, and runs until it is stopped."""
    application = WhiteNoise(get_wsgi_application(), HERE / "static", "static/", max_age=0)
    behind_proxy: dict[str, Any] = {}
    if public_url:
        scheme = public_url.split(":")[0].lower()
        behind_proxy = {"url_scheme": scheme, "trusted_proxy": "127.0.0.1", "trusted_proxy_headers": "x-forwarded-for"}
    try:
        server: Any = create_server(
            application,
            host=host,
            port=port,
            threads=8,
            ident="eiq",
            max_request_body_size=_LARGEST_UPLOAD,
            **behind_proxy,
        )
    except (OSError, ValueError) as error:
        raise WorkspaceError(f"cannot listen on {host} port {port}: {error}; try another --port") from error
    reader = BackgroundReader(LocalWorkers(), _log.error, caught_up=searching.prepare)
    reader.start()
    (workbooks := WorkbookMaker()).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        ready(public_url or f"http://{f'[{host}]' if ':' in host else host}:{getattr(server, 'effective_port', port)}")
        with upkeep_process():
            server.run()
    finally:
        reader.stop()
        workbooks.stopping.set()
