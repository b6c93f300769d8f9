"""Turns the user's values into the numbers that travel."""
from __future__ import annotations

import struct
import zlib
from array import array
from typing import Any, Sequence

from .errors import Unusable, shown

TEXT_BITS = 32


def flatten(value: Any) -> list[Any]:
    """The numbers in a nested value. A dictionary's come in the order of its keys; a text's are the bits of its CRC-32."""
    if hasattr(value, "tolist"):
        value = value.ravel().tolist() if hasattr(value, "ravel") else value.tolist()
        if isinstance(value, list) and value and isinstance(value[0], (int, float)):
            return value
    if isinstance(value, (int, float)):
        return [value]
    if isinstance(value, str):
        checksum = zlib.crc32(value.encode(errors="backslashreplace"))
        return [checksum >> bit & 1 for bit in range(TEXT_BITS)]
    if isinstance(value, dict):
        value = [value[key] for key in sorted(value, key=str)]
    if not hasattr(value, "__iter__"):
        raise Unusable(f"an observation or a mask holds {shown(value)}, which is neither a number nor text.")
    return [number for item in value for number in flatten(item)]


def pack_floats(value: Any) -> bytes:
    if hasattr(value, "astype") and value.dtype.kind in "biuf":
        return bytes(value.astype("<f4").tobytes())
    try:
        return array("f", value if isinstance(value, (list, tuple)) else flatten(value)).tobytes()
    except TypeError:
        return array("f", flatten(value)).tobytes()


def pack_rewards(rewards: Sequence[Any]) -> bytes:
    try:
        return struct.pack(f"{len(rewards)}d", *rewards)
    except struct.error:
        return b"".join(map(pack_reward, rewards))


def pack_reward(reward: Any) -> bytes:
    try:
        return array("d", [reward.item() if getattr(reward, "size", None) == 1 else reward]).tobytes()
    except TypeError:
        raise Unusable(f"the reward {shown(reward)} is not one number. Wrap the environment to pick or sum them.") from None
