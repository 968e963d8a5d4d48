"""Runs the site on waitress, and reads uploaded files in the background."""

import logging
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from waitress.server import create_server
from whitenoise import WhiteNoise

from eiq.errors import WorkspaceError
from eiq.extract.scans import worker_pool
from eiq.review_ui.settings import HERE
from eiq.workspace.intake import read_files
from eiq.workspace.keeper import keeping_up
from eiq.workspace.models import SourceFile

_log = logging.getLogger(__name__)
_LARGEST_UPLOAD = 2**31 + 2**20
_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_AFTER_A_FAULT = 30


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
    reader = _Reader()
    reader.start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        ready(public_url or f"http://{f'[{host}]' if ':' in host else host}:{getattr(server, 'effective_port', port)}")
        with keeping_up():
            server.run()
    finally:
        reader.stop()


class _Reader(threading.Thread):
    """The database is the queue, so that files which wait when the server stops are read when it starts."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._stopping = threading.Event()
        self._workers = worker_pool()

    def run(self) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            try:
                close_old_connections()
                file = SourceFile.objects.filter(state=SourceFile.State.WAITING).order_by("pk").first()
                pause = 0 if file else _SECONDS_BETWEEN_LOOKS
                if file:
                    self._read(file)
            except Exception:
                _log.exception("The files that wait could not be read")
                pause = _SECONDS_AFTER_A_FAULT

    def _read(self, file: SourceFile) -> None:
        try:
            read_files([file], self._workers)
        except Exception as error:
            if self._stopping.is_set():
                return
            # Left waiting, it would hold up every file behind it.
            _log.exception("%s could not be read", file.name)
            reason = f"reading it failed ({type(error).__name__}); send it again to retry"
            SourceFile.objects.filter(pk=file.pk, state=SourceFile.State.WAITING).update(
                state=SourceFile.State.REFUSED, reason=reason
            )
            if isinstance(error, BrokenExecutor):
                self._workers = worker_pool()

    def stop(self) -> None:
        self._stopping.set()
        self._workers.shutdown(cancel_futures=True)
