"""Two ways back to an observation: a copy of the environment as it was then, or the same seed and actions again."""
from __future__ import annotations

import copy

from .batches import MASK, Instance
from .copies import proved
from .episodes import Recording, redraw
from .errors import Unusable
from .ledger import Ledger
from .packing import flatten


class CopySnapshot:
    """Each restored episode has a new instance, which its holder must close."""

    def __init__(self, episode: Recording, to_close: list[object]) -> None:
        self.rules, self.status = episode.rules, episode.statuses[0]
        mask = None if self.status else episode.mask(0)
        self.first = copy.deepcopy(episode.observations[0]), None if mask is None else {MASK: flatten(mask)}
        self.frozen = proved(episode.instance.env, to_close)

    def restore(self, idle: Instance, seed: int) -> Recording:
        self.rules.shared.seed(seed)
        instance = Instance(self.frozen.thaw(seed + 1))
        episode = Recording(self.rules, instance, self.first, lambda other: self.restore(other, seed))
        episode.statuses[0] = self.status
        return episode

    def close(self) -> None:
        self.frozen.close()


class ReplaySnapshot:
    """It copies nothing, so it suits any environment that repeats itself. A reset costs the steps up to the observation."""

    def __init__(self, episode: Recording, ledger: Ledger) -> None:
        self.begin, self.choices, self.frames, self.ledger = episode.begin, episode.choices[:], episode.frames[:], ledger

    def replay(self, idle: Instance) -> Recording | None:
        """None if it went otherwise this time."""
        episode = self.begin(idle)
        self.ledger.play(episode, self.choices)
        return episode if episode.frames == self.frames else None

    def restore(self, idle: Instance, seed: int) -> Recording:
        episode = self.replay(idle)
        if episode is None:
            raise Unusable(
                "it cannot be copied faithfully, and the same seed and actions did not lead back to an observation, "
                "so it has no resets. Use PCE, which needs none."
            )
        redraw(episode, seed)
        episode.begin, episode.choices, episode.frames = lambda other: self.restore(other, seed), [], episode.frames[-1:]
        return episode

    def close(self) -> None:
        """It holds no instance."""
