"""The script that Python is started on. It connects to the pipes, and imports the bridge from the sources that arrive there."""
from __future__ import annotations

import importlib
import json
import os
import socket
import struct
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

PACKAGE = "oracles_bridge"


class Importer:
    """Finds and loads the package's modules in memory, so that nothing has to be installed or written to disk."""

    def __init__(self, files: dict[str, str]) -> None:
        self.sources = {f"{PACKAGE}.{name}".replace(".__init__", ""): source for name, source in files.items()}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, is_package=name == PACKAGE) if name in self.sources else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(compile(self.sources[module.__name__], f"<{module.__name__}>", "exec"), vars(module))


def connect(address: str, mode: str) -> Any:
    if os.name == "nt":
        return open(os.open(address, os.O_RDWR), mode)
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        return open(connection.detach(), mode)


def main() -> None:
    replies, requests = connect(sys.argv.pop(), "wb"), connect(sys.argv.pop(), "rb")
    _, length = struct.unpack("<ii", requests.read(8))
    sys.meta_path.insert(0, Importer(json.loads(requests.read(length))))
    importlib.import_module(f"{PACKAGE}.protocol").serve(requests, replies)


main()
