"""Packs observations as floats, and refuses those that would lose something on the way."""
from __future__ import annotations

from typing import Any, Callable, NamedTuple

from .errors import Unusable, shown
from .packing import TEXT_BITS, flatten, pack_floats
from .spaces import count_of, is_text, ranges_of

FLOAT_BYTES = 4
REAL = 0


class Layout(NamedTuple):
    # For each number sent, how many values it can take, or REAL. None where only an observation can show how many there are.
    sizes: list[int] | None
    pack: Callable[[Any], bytes]


def layout_of(space: Any) -> Layout:
    if type(space).__name__ in ("Graph", "Sequence", "OneOf"):
        raise Unusable(f"{type(space).__name__} observations are not supported: they have no fixed size.")
    parts = space if isinstance(space, (tuple, list, dict)) else getattr(space, "spaces", None)
    if parts is not None:
        return joined(parts)
    if is_text(space):
        return reals(TEXT_BITS)
    ranges = ranges_of(space)
    if ranges is not None:
        return several_indices(ranges) if hasattr(space, "nvec") else one_index(ranges[0])
    shape = getattr(space, "shape", None)
    if shape is None and not hasattr(space, "n"):
        return Layout(None, pack_floats)
    return reals(count_of(space.n if shape is None else shape))


def outside(value: Any, rule: str) -> Unusable:
    return Unusable(f"the observation {shown(value)} is outside its space, which {rule}.")


def joined(parts: Any) -> Layout:
    keys = list(parts.keys() if hasattr(parts, "keys") else range(len(parts)))
    layouts = [layout_of(parts[key]) for key in keys]
    if any(layout.sizes is None for layout in layouts):
        return Layout(None, pack_floats)
    packers = [(key, layout.pack) for key, layout in zip(keys, layouts)]

    def pack(value: Any) -> bytes:
        try:
            if len(value) == len(keys):
                return b"".join([packer(value[key]) for key, packer in packers])
        except (LookupError, TypeError):
            pass
        raise outside(value, f"has the parts {keys}")

    return Layout([size for layout in layouts for size in layout.sizes or []], pack)


def reals(count: int) -> Layout:
    """A Box's bounds are not enforced: many environments declare them loosely, and a value beyond them loses nothing."""

    def pack(value: Any) -> bytes:
        packed = pack_floats(value)
        if len(packed) != FLOAT_BYTES * count:
            raise outside(value, f"has dimension {count}, not {len(packed) // FLOAT_BYTES}")
        return packed

    return Layout([REAL] * count, pack)


def one_index(values: range) -> Layout:
    known: dict[Any, bytes] = {}

    def pack(value: Any) -> bytes:
        try:
            return known[value]
        except (KeyError, TypeError):
            numbers = flatten(value)
        if len(numbers) != 1 or numbers[0] % 1 != 0 or int(numbers[0]) not in values:
            raise outside(value, f"holds the whole numbers from {values[0]} to {values[-1]}")
        return known.setdefault(numbers[0], pack_floats([numbers[0] - values.start]))

    return Layout([len(values)], pack)


def several_indices(ranges: list[range]) -> Layout:
    packers = [one_index(values).pack for values in ranges]

    def pack(value: Any) -> bytes:
        numbers = flatten(value)
        if len(numbers) != len(packers):
            raise outside(value, f"has {len(packers)} entries")
        return b"".join([packer(number) for packer, number in zip(packers, numbers)])

    return Layout([len(values) for values in ranges], pack)
