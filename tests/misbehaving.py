"""Tasks that go wrong in a worker. It imports nothing of eiq, so that a worker starts quickly."""

import os
import re
import signal
import subprocess
import time


def hang():
    re.fullmatch(r"(a+)+b", "a" * 99)  # in C, and holding the interpreter's lock


def crash():
    os.kill(os.getpid(), signal.SIGSEGV)


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    print("what a library prints")
    return "done"


def wait_on_a_program(pids):
    program = subprocess.Popen(["sleep", "600"])
    pids.with_suffix(".new").write_text(f"{os.getpid()} {program.pid}")
    pids.with_suffix(".new").rename(pids)
    time.sleep(600)


def kill_the_parent():
    os.kill(os.getppid(), signal.SIGKILL)
