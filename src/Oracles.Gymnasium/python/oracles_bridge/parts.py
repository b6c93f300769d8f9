"""Looks inside an environment, past any __getstate__: what it holds, and where a copy of it differs."""
from __future__ import annotations

import collections
import enum
import functools
import marshal
import pickle
import random
import sys
import types
from typing import Any, Iterator

UNCHANGING = (type, types.ModuleType, enum.Enum, str, bytes, int, float, complex, type(None))


def is_generator(value: object) -> bool:
    numpy = sys.modules.get("numpy.random")
    if numpy and isinstance(value, (numpy.RandomState, getattr(numpy, "Generator", ()))):
        return True
    return isinstance(value, random.Random) and not isinstance(value, random.SystemRandom)


def is_plain(value: Any) -> bool:
    """Whether it is all numbers, text and containers of them. This passes over a large table at the speed of C."""
    try:
        marshal.dumps(value)
        return True
    except ValueError:
        return False


def children_of(value: Any) -> dict[str, Any]:
    """What a value holds directly, by the Python that reaches it."""
    if isinstance(value, UNCHANGING) or is_generator(value) or type(value).__module__ == "logging":
        return {}
    if isinstance(value, types.FunctionType):
        return {".__closure__": value.__closure__, ".__defaults__": value.__defaults__, ".__kwdefaults__": value.__kwdefaults__}
    if isinstance(value, (types.MethodType, types.BuiltinMethodType)):
        return {".__self__": value.__self__, ".__func__": getattr(value, "__func__", None)}
    if isinstance(value, functools.partial):
        return {".func": value.func, ".args": value.args, ".keywords": value.keywords}
    children = {f".{name}": child for name, child in attributes_of(value)}
    if isinstance(value, dict):
        children.update((f"[{key if type(key) in (str, int) else index!r}]", value[key]) for index, key in enumerate(value))
    elif isinstance(value, (list, tuple, collections.deque)):
        children.update((f"[{index}]", child) for index, child in enumerate(value))
    return children


def attributes_of(value: Any) -> Iterator[tuple[str, Any]]:
    """Those that are stored: no property runs."""
    for name in ("__dict__", *stored_names(value.__class__)):
        try:
            found = object.__getattribute__(value, name)
        except (AttributeError, ValueError):
            continue
        yield from list(found.items()) if name == "__dict__" else [(name, found)]


@functools.lru_cache(maxsize=None)
def stored_names(kind: Any) -> list[str]:
    if kind.__name__ == "cell":
        return ["cell_contents"]
    slotted = [vars(base) for base in kind.__mro__ if "__slots__" in vars(base)]
    return [name for members in slotted for name, member in members.items() if isinstance(member, types.MemberDescriptorType)]


def parts_of(root: object, path: str = "env") -> Iterator[tuple[str, Any]]:
    """All that a value holds, at any depth, each once with its path. Plain data is one part."""
    pending, seen = [(path, root)], {}
    while pending:
        path, value = pending.pop()
        if id(value) not in seen and not isinstance(value, UNCHANGING):
            seen[id(value)] = value
            yield path, value
            if not is_plain(value):
                pending += [(path + name, child) for name, child in children_of(value).items()]


def fault_of_copy(original: object, copy: object) -> str | None:
    """How a copy differs from its original or still depends on it; None if it does neither."""
    if copy is original:
        return "a copy is the first instance itself"
    pending, copied, shared = [("env", original, copy)], {}, []
    while pending:
        path, own, other = pending.pop()
        if own is other:
            shared.append((path, own))
        elif id(own) not in copied:
            if not isinstance(own, UNCHANGING):
                copied[id(own)] = own
            if type(own) is type(other) and (is_generator(own) or (is_plain(own) and are_equal(own, other))):
                continue
            children, others = children_of(own), children_of(other)
            if type(own) is not type(other) or not (children.keys() <= others.keys() and match(own, other, bool(children))):
                return f"a copy differs at {path}"
            pending += [(path + name, child, others[name]) for name, child in children.items()]
    for path, value in shared:
        if any(id(part) in copied and not isinstance(part, tuple) for _, part in parts_of(value)):
            return f"{path} in a copy still refers to the first instance"
    return None


def are_equal(own: Any, other: Any) -> bool:
    try:
        return (own == other) is True
    except Exception:
        return False


def match(own: Any, other: Any, has_children: bool) -> bool:
    """Compares two values of one type, apart from their children."""
    if isinstance(own, (dict, list, tuple, collections.deque)):
        return len(own) == len(other)
    if has_children or are_equal(own, other):
        return True
    if hasattr(own, "tobytes") and is_plain(own):
        return bool(own.tobytes() == other.tobytes())
    try:
        return pickle.dumps(own) == pickle.dumps(other)
    except Exception:
        # Nothing can be seen of it, so only the episodes that are compared can tell.
        return True
