"""Single episodes, which can be played again."""
from __future__ import annotations

from typing import Any, Callable, Sequence, Tuple

from .batches import Batch, Instance, Rules
from .packing import pack_rewards
from .randomness import generators_in, reseed

# All that the explorer learns of one step: the packed observation, the packed reward and the status.
Frame = Tuple[bytes, bytes, int]


class Recording(Batch):
    """A batch of one that remembers how it began and how it went, so that it can be played again and compared."""

    def __init__(self, rules: Rules, instance: Instance, first: tuple[Any, Any], begin: Callable[[Instance], Recording]) -> None:
        super().__init__(rules, [instance], [first])
        self.instance, self.begin = instance, begin
        self.choices: list[int] = []
        self.frames: list[Frame] = [self.frame()]

    def step(self, choices: Sequence[int]) -> None:
        super().step(choices)
        self.choices.append(choices[0])
        self.frames.append(self.frame())

    def frame(self) -> Frame:
        return self.rows[0], pack_rewards(self.rewards), self.statuses[0]


def record(rules: Rules, instance: Instance, seed: int, shared_seed: int, reseeds: bool = True) -> Recording:
    """Starts an episode whose two seeds decide all of it, as long as no other draws from the shared generators."""
    rules.sign_of_life()
    rules.shared.seed(shared_seed)
    if reseeds:
        instance.reseed_between_episodes(seed)
    return Recording(rules, instance, rules.reset(instance.env, seed), lambda other: record(rules, other, seed, shared_seed))


def redraw(episode: Recording, seed: int) -> None:
    """Has a seed decide the rest of an episode."""
    episode.rules.shared.seed(seed)
    reseed(generators_in(episode.instance.env), seed)
