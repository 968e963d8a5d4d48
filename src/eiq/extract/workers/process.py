"""One child process that runs functions for its parent, so that a hang or a crash in a C library costs only it."""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any, TypeVar

from eiq.errors import InstallationError

T = TypeVar("T")

_TRIES = 3  # a worker may die through no fault of its task, as when someone kills it
_SECONDS_TO_START = 300
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1")
# Otherwise glibc gives each page-sized array back to the system, which then has to clear it for the next.
_KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 * 2**20), "MALLOC_TRIM_THRESHOLD_": str(256 * 2**20)}


class GaveUpError(Exception):
    """A task ran past its time limit, or killed every process that tried it. Its text follows "reading it"."""


class _DiedError(Exception):
    pass


class WorkerProcess:
    """For one thread at a time, except `stop`. It is started anew, never forked: PDFium does not survive a fork."""

    def __init__(self, preloaded: str = "eiq.extract.workers.tasks") -> None:
        """It imports `preloaded` as it starts, so that the time for that does not count against a task."""
        self._program = f"from {__name__} import serve; serve({preloaded!r})"
        self._process: subprocess.Popen[bytes] | None = None
        self._is_ready = self._is_stopped = False
        self._starting_or_stopping = threading.Lock()

    def start(self) -> subprocess.Popen[bytes]:
        with self._starting_or_stopping:
            if self._is_stopped:
                raise RuntimeError("the worker was stopped")
            if self._process is None:
                self._is_ready = False
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", self._program],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_KEEP_FREED_MEMORY | os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
                    start_new_session=True,  # Ctrl-C is the parent's to handle
                )
            return self._process

    def call(self, seconds: float, function: Callable[..., T], *arguments: Any) -> T:
        has_started = False
        for _ in range(_TRIES):
            with suppress(_DiedError):
                if not self._is_ready:
                    self._is_ready = self._ask(_SECONDS_TO_START, _is_ready, ())
                has_started = True
                return self._ask(seconds, function, arguments)
        if not has_started:
            raise InstallationError("a worker process ends as soon as it starts; the machine may be out of memory")
        raise GaveUpError(f"crashed a worker {_TRIES} times")

    def stop(self) -> None:
        with self._starting_or_stopping:
            self._is_stopped = True
        self._discard()

    def _ask(self, seconds: float, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        process, is_late = self.start(), threading.Event()
        assert process.stdin and process.stdout

        def cut_short() -> None:
            is_late.set()
            _kill(process)

        timer = threading.Timer(seconds, cut_short)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((seconds, pickle.dumps((function, arguments))), process.stdin)
            process.stdin.flush()
            answer, error = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._discard()
            if is_late.is_set() and function is not _is_ready:
                raise GaveUpError(f"took longer than the limit of {seconds:g} seconds") from None
            raise _DiedError from None
        finally:
            timer.cancel()
        if error:
            raise error
        return answer

    def _discard(self) -> None:
        with self._starting_or_stopping:
            process, self._process, self._is_ready = self._process, None, False
        if process:
            with suppress(OSError), process:  # closes its pipes, and waits for it
                _kill(process)


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With any Tesseract that it has started."""
    if process.returncode is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()


def _is_ready() -> bool:
    return True


def serve(preloaded: str) -> None:
    """The child's whole life."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    tasks: SimpleQueue[tuple[float, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=[tasks], daemon=True).start()
    import_module(preloaded)
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        while True:
            seconds, task = tasks.get()
            # This ends an orphan even if it hangs with the interpreter's lock held, which would stop `_listen`.
            faulthandler.dump_traceback_later(seconds + 5, exit=True, file=nowhere)
            try:
                function, arguments = pickle.loads(task)
                answer = pickle.dumps((function(*arguments), None))
            except MemoryError:
                os._exit(1)
            except Exception as error:
                answer = pickle.dumps((None, error))
            faulthandler.cancel_dump_traceback_later()
            with suppress(BrokenPipeError):
                answers.write(answer)
                answers.flush()


def _listen(tasks: SimpleQueue[tuple[float, bytes]]) -> None:
    """The pipe closes when the parent dies, however it dies."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        if hasattr(os, "killpg"):
            os.killpg(0, signal.SIGKILL)
        os._exit(1)
