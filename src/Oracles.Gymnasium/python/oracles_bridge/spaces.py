"""Recognises spaces and dm_env's specs by their attributes, since no library that defines them need be installed."""
from __future__ import annotations

from typing import Any

from .packing import flatten


def count_of(shape: Any) -> int:
    count = 1
    for length in flatten(shape):
        count *= int(length)
    return count


def is_discrete(space: Any) -> bool:
    return (hasattr(space, "n") or hasattr(space, "num_values")) and not is_binary(space)


def is_binary(space: Any) -> bool:
    return hasattr(space, "n") and ("MultiBinary" in type(space).__name__ or bool(getattr(space, "shape", None)))


def is_text(space: Any) -> bool:
    dtype = getattr(space, "dtype", None)
    is_string = dtype is str or getattr(dtype, "kind", None) == "U"
    return type(space).__name__ in ("Text", "StringArray") or (is_string and not getattr(space, "shape", None))


def ranges_of(space: Any) -> list[range] | None:
    """The values of each entry of a Discrete or a MultiDiscrete; None for any other space."""
    if hasattr(space, "nvec"):
        sizes = flatten(space.nvec)
    elif is_discrete(space):
        sizes = flatten(space.n if hasattr(space, "n") else space.num_values)
    else:
        return None
    start = getattr(space, "start", None)
    starts = spread(0 if start is None else start, len(sizes))
    return [range(int(first), int(first + size)) for first, size in zip(starts, sizes)]


def spread(values: Any, count: int) -> list[Any]:
    """One value for each of several entries, where one may stand for all."""
    numbers = flatten(values)
    return numbers * (count // len(numbers))
