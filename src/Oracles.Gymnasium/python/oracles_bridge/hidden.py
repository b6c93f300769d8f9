"""Names an episode's hidden state, for judging a finished cover. No other request reads it."""
from __future__ import annotations

import enum
from typing import Any

from .batches import Batch
from .dialects import layers_of
from .errors import Unusable, shown
from .packing import flatten


def hidden_state(batch: Batch, index: int, key: str, is_start: bool) -> str | None:
    """None at the start of an episode whose reset does not say; its steps must."""
    *_, env = layers_of(batch.envs[index])
    observation, info = batch.observations[index], batch.infos[index] if isinstance(batch.infos[index], dict) else {}
    if key == "observation":
        if any(number % 1 != 0 for number in flatten(observation)):
            raise Unusable(f"the observation {shown(observation)} is not discrete, so it cannot name a hidden state.")
        return name_of(observation)
    if key in info:
        return name_of(info[key])
    if hasattr(env, key):
        return name_of(getattr(env, key))
    if is_start:
        return None
    raise Unusable(
        f"the hidden state {key!r} is neither a key of info, which has {list(info)}, nor an attribute of {type(env).__name__}."
    )


def name_of(value: Any) -> str:
    """Equal values get one name, whether they come in arrays, lists or tuples, and as integers or not."""
    if isinstance(value, enum.Enum):
        return value.name
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return "{" + ", ".join(sorted(f"{name_of(key)}: {name_of(item)}" for key, item in value.items())) + "}"
    if isinstance(value, (set, frozenset)):
        return "{" + ", ".join(sorted(map(name_of, value))) + "}"
    if isinstance(value, (list, tuple)):
        return "(" + ", ".join(map(name_of, value)) + ")"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if callable(value) or repr(value) == object.__repr__(value):
        raise Unusable(f"the hidden state holds {shown(value)}, but must be made of numbers and text.")
    return str(value)
