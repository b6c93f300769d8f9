"""Sees to it that neither this process nor any that the environment starts outlives the run."""
from __future__ import annotations

import contextlib
import faulthandler
import os
import signal
import sys
import threading
from typing import Iterator


@contextlib.contextmanager
def tied_to_parent(*pipes: int) -> Iterator[None]:
    """Ends this process and its children when the parent's end of standard input closes, even in native code."""
    faulthandler.enable()
    if not hasattr(os, "fork"):
        threading.Thread(target=exit_at_end_of_input, daemon=True).start()
        yield
        return
    if os.getpgrp() != os.getpid():
        os.setsid()
    faulthandler.register(signal.SIGUSR1)
    watcher = os.fork()
    if watcher == 0:
        # Held open here, the pipes would hide a crash from the parent.
        for pipe in pipes:
            os.close(pipe)
        watch()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    yield

    # Reap the watcher, and ask whatever else the environment started to stop.
    os.kill(watcher, signal.SIGKILL)
    os.waitpid(watcher, 0)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    os.killpg(0, signal.SIGTERM)


def exit_at_end_of_input() -> None:
    sys.stdin.read()
    os._exit(1)


def watch() -> None:
    """Any input has Python print where it is. The end of input kills the whole group, this process included."""
    try:
        while os.read(0, 64):
            os.kill(os.getpgrp(), signal.SIGUSR1)
    finally:
        os.killpg(0, signal.SIGKILL)
