"""Steps episodes together, each in its own instance of the environment. Nearly all of the bridge's time goes here."""
from __future__ import annotations

import itertools
import operator
from typing import Any, Callable, Iterable, Iterator, Sequence

from .actions import Actions
from .dialects import Resetter, as_five, layers_of, space_of
from .observations import layout_of
from .randomness import SharedGenerators, generators_in, reseed

RUNNING, TERMINATED, TRUNCATED = range(3)
MASK = "action_mask"

# The time limit is promised for so many steps, however large the batch.
STEPS_BETWEEN_SIGNS_OF_LIFE = 128


class Rules:
    """What all episodes of one environment have in common."""

    def __init__(
        self, env: Any, horizon: int, uses_masks: bool, shared: SharedGenerators, sign_of_life: Callable[[], None]
    ) -> None:
        self.horizon, self.uses_masks, self.shared, self.sign_of_life = horizon, uses_masks, shared, sign_of_life
        self.actions = Actions(space_of(env, "action"))
        self.sizes, self.pack = layout_of(space_of(env, "observation"))
        self.reset = Resetter().reset

    def in_parts(self, indices: Sequence[int]) -> Iterator[Sequence[int]]:
        """Gives a sign of life before each."""
        for first in range(0, len(indices), STEPS_BETWEEN_SIGNS_OF_LIFE):
            self.sign_of_life()
            yield indices[first:first + STEPS_BETWEEN_SIGNS_OF_LIFE]


class Instance:
    """The environment, or a copy of it."""

    def __init__(self, env: Any) -> None:
        self.env = env
        methods = (getattr(layer, "action_masks", None) for layer in layers_of(env))
        self.action_masks = next(filter(callable, methods), None)
        self.generators: dict[str, Any] = {}
        self.searches_left = 2

    def reseed_between_episodes(self, seed: int) -> None:
        """A search is slow, and by the second episode the generators that last have been made."""
        if self.searches_left:
            self.generators, self.searches_left = generators_in(self.env), self.searches_left - 1
        reseed(self.generators, seed)


class Batch:
    """Each list has an entry for each episode: an object for each would be out of the cache by its next step.

    An episode that has ended keeps its last observation and pays nothing. Observations are packed as they come, since the
    next may be written to the same buffer.
    """

    def __init__(self, rules: Rules, instances: list[Instance], firsts: Iterable[tuple[Any, Any]]) -> None:
        self.rules, self.instances, self.envs = rules, instances, [instance.env for instance in instances]
        self.observations: list[Any] = []
        self.infos: list[Any] = []
        self.rows: list[bytes] = []
        for observation, info in firsts:
            self.observations.append(observation)
            self.infos.append(info)
            self.rows.append(rules.pack(observation))
        self.rewards: list[Any] = [0.0] * len(instances)
        self.statuses = bytearray([RUNNING]) * len(instances)

    def step(self, choices: Sequence[int]) -> None:
        envs, observations, infos, rows, pack = self.envs, self.observations, self.infos, self.rows, self.rules.pack
        rewards = self.rewards = [0.0] * len(envs)
        running = list(itertools.compress(range(len(envs)), map(operator.not_, self.statuses)))
        is_direct = self.rules.actions.are_choices and not self.may_have_masks()
        for part in self.rules.in_parts(running):
            for index in part:
                result = envs[index].step(choices[index] if is_direct else self.action(index, choices[index]))
                try:
                    observations[index], rewards[index], terminated, truncated, infos[index] = result
                except (TypeError, ValueError):
                    observations[index], rewards[index], terminated, truncated, infos[index] = as_five(result)
                rows[index] = pack(observations[index])
                if terminated or truncated:
                    self.statuses[index] = TERMINATED if terminated else TRUNCATED

    def action(self, index: int, choice: int) -> Any:
        actions = self.rules.actions
        return actions.action(actions.first_open(choice, self.mask(index)))

    def may_have_masks(self) -> bool:
        return self.rules.uses_masks and (
            self.instances[0].action_masks is not None
            or isinstance(self.observations[0], dict)
            or any(map(operator.contains, filter(None, self.infos), itertools.repeat(MASK)))
        )

    def mask(self, index: int) -> Any:
        """None if every action is open."""
        if not self.rules.uses_masks:
            return None
        method, info, observation = self.instances[index].action_masks, self.infos[index], self.observations[index]
        if method is not None:
            return method()
        if info and MASK in info:
            return info[MASK]
        return observation.get(MASK) if isinstance(observation, dict) else None
