"""Notices what an environment uses outside its process, and so might have to share with a second one."""
from __future__ import annotations

import contextlib
import os
import stat
import sys
import traceback
from typing import Any

# By Python's audit events.
USES = {
    "socket.bind": "a socket",
    "socket.connect": "a socket",
    "socket.sendto": "a socket",
    "subprocess.Popen": "another program",
    "os.system": "another program",
    "os.fork": "another program",
    "os.posix_spawn": "another program",
    "sqlite3.connect": "a database",
    "fcntl.flock": "a lock on a file",
    "fcntl.lockf": "a lock on a file",
}


class ResourceWatch:
    """Files that are only read, or only written and closed, or only appended to, cannot change an episode."""

    def __init__(self) -> None:
        self.inherited = open_descriptors()
        self.used: str | None = None
        self.read: set[str] = set()
        self.written: set[str] = set()

    def listen(self) -> None:
        """From now on, at a cost to every call that Python audits, such as id."""
        if hasattr(sys, "addaudithook"):
            sys.addaudithook(self.hear)

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if (event != "open" and event not in USES) or is_importing():
            return
        if event in USES:
            self.used = USES[event]
        elif isinstance(arguments[0], (str, bytes, os.PathLike)):
            path, flags = os.path.abspath(os.fsdecode(arguments[0])), arguments[2]
            if not flags & os.O_WRONLY:
                self.read.add(path)
            if flags & (os.O_WRONLY | os.O_RDWR) and path != os.devnull:
                self.written.add(path)

    def resource(self) -> str | None:
        """One that has been used so far, in words."""
        if self.read & self.written:
            return f"the file {min(self.read & self.written)}, which it writes and reads"
        if self.used is None and any(map(is_exclusive, open_descriptors() - self.inherited)):
            return "a socket, pipe, device or file that it keeps open"
        return self.used


def is_importing() -> bool:
    """Imports write caches and look for native libraries. What they leave open is still seen."""
    return any(frame.f_code.co_filename.startswith("<frozen importlib") for frame, _ in traceback.walk_stack(sys._getframe()))


def open_descriptors() -> set[int]:
    """Empty where the system does not list them."""
    found = set()
    for name in os.listdir("/dev/fd") if os.path.isdir("/dev/fd") else []:
        # The listing's own is closed by now.
        with contextlib.suppress(OSError):
            os.fstat(int(name))
            found.add(int(name))
    return found


def is_exclusive(descriptor: int) -> bool:
    import fcntl

    status, flags = os.fstat(descriptor), fcntl.fcntl(descriptor, fcntl.F_GETFL)
    if any(os.path.samestat(status, harmless) for harmless in (os.stat(os.devnull), os.fstat(1), os.fstat(2))):
        return False
    if flags & os.O_WRONLY:
        return not flags & os.O_APPEND
    return bool(flags & os.O_RDWR) or stat.S_ISFIFO(status.st_mode)
