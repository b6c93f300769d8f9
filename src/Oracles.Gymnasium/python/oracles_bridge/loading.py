"""Makes the environment that a name stands for: ID, MODULE:ID, MODULE:FACTORY or PATH.py:FACTORY."""
from __future__ import annotations

import functools
import importlib
import importlib.util
import os
import re
import sys
from types import ModuleType
from typing import Any, Callable

from .errors import Unusable
from .randomness import SharedGenerators

# The libraries that have a registry of ids, and what each one's make is told unless the user says otherwise.
REGISTRIES: dict[str, dict[str, Any]] = {"gymnasium": {"disable_env_checker": True}, "gym": {}}
WRONG_ARGUMENTS = re.compile(r"unexpected keyword argument|missing \d+ required|takes no (keyword )?arguments")


def make(name: str, arguments: dict[str, Any], shared: SharedGenerators) -> Any:
    """An environment that draws its instance at random draws the same one in every run."""
    sys.path.insert(0, os.getcwd())
    shared.seed(0)
    factory = find_factory(name)
    if "numpy" in sys.modules:
        # NumPy 2 puts this import off, and its global generator would miss a seed.
        importlib.import_module("numpy.random")
    shared.seed(0)
    try:
        return factory(**arguments)
    except TypeError as error:
        if WRONG_ARGUMENTS.search(str(error)):
            cause = str(error).split(" was raised from")[0]
            raise Unusable(f"it cannot be made with the keyword arguments {list(arguments)}: {cause}.") from None
        raise


def find_factory(name: str) -> Callable[..., Any]:
    source, _, last = name.rpartition(":")
    if not source:
        installed = next((library for library in REGISTRIES if importlib.util.find_spec(library)), "gymnasium")
        import_module(installed)
        return functools.partial(make_registered, last, [])
    module = import_file(source) if source.endswith(".py") else import_module(source)
    factory: Callable[..., Any] | None = getattr(module, last, None)
    if callable(factory):
        return factory
    return functools.partial(make_registered, last, [f"the module {source} has no function or class {last}."])


def make_registered(*given: Any, **arguments: Any) -> Any:
    """Asks each imported registry. The id and the causes so far come by position, so that every keyword is the user's."""
    name, causes = given
    for library in [sys.modules[each] for each in REGISTRIES if each in sys.modules]:
        try:
            return library.make(name, **{**REGISTRIES[library.__name__], **arguments})
        except library.error.Error as error:
            causes.append(" ".join(str(error).split()))
    raise Unusable(" ".join(causes))


def import_module(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise Unusable(f"{error}, in the working directory or on PYTHONPATH of {sys.executable}.") from None


def import_file(path: str) -> ModuleType:
    """Its neighbours can be imported, as when it is run as a script."""
    folder, file = os.path.split(os.path.abspath(path))
    name = file[:-len(".py")].replace(".", "_")
    spec = importlib.util.spec_from_file_location(name + "_" * (name in sys.modules), os.path.join(folder, file))
    if not os.path.isfile(path) or spec is None or spec.loader is None:
        raise Unusable(f"there is no file {os.path.join(folder, file)}.")
    sys.path.insert(0, folder)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except ModuleNotFoundError as error:
        raise Unusable(f"{error}, beside {path} or on PYTHONPATH of {sys.executable}.") from None
    return module
