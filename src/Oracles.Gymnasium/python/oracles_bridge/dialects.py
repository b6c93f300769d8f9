"""Reads Gymnasium, Gym before 0.26 and dm_env as if all were Gymnasium."""
from __future__ import annotations

import re
import traceback
from typing import Any, Iterator

from .errors import Unusable, shown

LAST_STEP_TYPE = 2
NO_SEED = re.compile("keyword argument 'seed'|takes no keyword arguments")


def space_of(env: Any, kind: str) -> Any:
    """The space of kind "action" or "observation"; None if the environment declares none."""
    space, spec = getattr(env, f"{kind}_space", None), getattr(env, f"{kind}_spec", None)
    return spec() if space is None and callable(spec) else space


def layers_of(env: Any) -> Iterator[Any]:
    """The wrappers from the outside in, and last the environment itself."""
    innermost = getattr(env, "unwrapped", env)
    while env is not innermost and env is not None:
        yield env
        env = getattr(env, "env", None)
    yield innermost


class Resetter:
    """Old wrappers take any keyword and pass it on, so only a call can show whether reset takes a seed."""

    def __init__(self) -> None:
        self.takes_seed = True

    def reset(self, env: Any, seed: int) -> tuple[Any, Any]:
        """Returns the observation and the info."""
        try:
            result = env.reset(seed=seed) if self.takes_seed else reset_in_the_old_way(env, seed)
        except TypeError as error:
            if not (self.takes_seed and NO_SEED.search(str(error))):
                raise
            self.takes_seed, result = False, reset_in_the_old_way(env, seed)
        if isinstance(result, (tuple, list)) and len(result) == 2 and (isinstance(result[1], dict) or result[1] is None):
            return result[0], result[1]
        return getattr(result, "observation") if hasattr(result, "step_type") else result, None


def reset_in_the_old_way(env: Any, seed: int) -> Any:
    if callable(getattr(env, "seed", None)):
        env.seed(seed)
    return env.reset()


def as_five(result: Any) -> tuple[Any, Any, Any, Any, Any]:
    """Turns what step returned into (observation, reward, terminated, truncated, info)."""
    if hasattr(result, "step_type"):
        is_last = result.step_type == LAST_STEP_TYPE
        return result.observation, result.reward, is_last and not result.discount, is_last, None
    if isinstance(result, (tuple, list)) and len(result) == 4:
        observation, reward, done, info = result
        truncated = isinstance(info, dict) and info.get("TimeLimit.truncated", False)
        return observation, reward, done and not truncated, truncated, info
    raise Unusable(
        "step must return (observation, reward, terminated, truncated, info), (observation, reward, done, info) "
        f"or a TimeStep, but returned {shown(result)}."
    )


def close(env: Any) -> None:
    """The results are in, so a failure is only printed."""
    try:
        if callable(getattr(env, "close", None)):
            env.close()
    except Exception:
        traceback.print_exc()
