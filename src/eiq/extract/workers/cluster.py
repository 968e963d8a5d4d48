"""Runs tasks on a Dask cluster. Each Dask thread keeps a worker process, so limits hold as they do on one machine."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from importlib.metadata import version
from typing import Any, TypeVar

from eiq.errors import InstallationError
from eiq.extract.workers.pool import TASKS_AHEAD, Workers
from eiq.extract.workers.process import GaveUpError, WorkerProcess

T = TypeVar("T")

_SECONDS_TO_CONNECT = 15
_SECONDS_BETWEEN_COUNTS = 5
_this_thread = threading.local()


class ClusterWorkers(Workers):
    """TLS and other options come from Dask's own configuration."""

    def __init__(self, address: str, seconds: float) -> None:
        try:
            import distributed
        except ImportError as error:
            raise InstallationError("--scheduler needs Dask: install eiq-intake[cluster]") from error
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # a fault is reported once, in one line
        self._lost_its_workers: type[Exception] = distributed.KilledWorker
        self._address, self._seconds, self._version = address, seconds, version("eiq-intake")
        self._threads, self._counted_at = 0, -float("inf")
        try:
            self._client: Any = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise self._fault(error) from error

    @property
    def threads(self) -> int:
        """Workers may come and go during a run."""
        if time.monotonic() - self._counted_at > _SECONDS_BETWEEN_COUNTS:
            try:
                self._threads, self._counted_at = sum(self._client.nthreads().values()), time.monotonic()
            except Exception as error:
                raise self._fault(error) from error
        return self._threads

    @property
    def room(self) -> int:
        return TASKS_AHEAD * max(1, self.threads)

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()

        def pass_on(task: Any) -> None:
            try:
                answer, error = task.result()
            except self._lost_its_workers:
                answer, error = None, GaveUpError("ended every worker that tried")
            except BaseException as fault:  # the cluster's own, since a task's error comes back as a value
                answer, error = None, self._fault(fault)
            future.set_exception(error) if error else future.set_result(answer)

        try:
            call = _Call(self._version, self._seconds, function, arguments)
            self._client.submit(call, pure=False).add_done_callback(pass_on)
        except Exception as error:
            raise self._fault(error) from error
        return future

    def close(self) -> None:
        self._client.close()

    def _fault(self, error: BaseException) -> InstallationError:
        cause = " ".join(str(error).split()) or type(error).__name__
        return InstallationError(f"the cluster at {self._address} cannot be used: {cause}")


class _Call:
    """One object, so that Dask does not look inside the arguments."""

    def __init__(self, release: str, seconds: float, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._release, self._seconds, self._function, self._arguments = release, seconds, function, arguments

    def __call__(self) -> tuple[Any, Exception | None]:
        if not hasattr(_this_thread, "process"):
            _this_thread.process, _this_thread.release = WorkerProcess(), version("eiq-intake")
        if _this_thread.release != self._release:
            raise InstallationError(f"a worker has eiq {_this_thread.release}, and this machine has {self._release}")
        try:
            return _this_thread.process.call(self._seconds, self._function, *self._arguments), None
        except Exception as error:
            return None, error
