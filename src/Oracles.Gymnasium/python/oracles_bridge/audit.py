"""Keeps checking copies while they are used, since the run's own episodes reach states that no script does."""
from __future__ import annotations

from typing import Any

from .episodes import Instance, Recording, Rules, record
from .errors import Unfaithful
from .ledger import Ledger

# BridgeChecks.cs allows for this share.
EPISODES_PER_AUDIT = 64

# Any will do, since an episode that depends on it is not compared.
SHARED_SEED = 0


class Auditor:
    """Watches an episode of a batch, and plays it again in the first instance when the next batch starts."""

    def __init__(self, rules: Rules, original: Instance, ledger: Ledger) -> None:
        self.rules, self.original, self.ledger = rules, original, ledger
        self.unaudited = 0
        self.watched: Recording | None = None

    def is_due(self, batch_size: int) -> bool:
        self.unaudited += batch_size
        return self.unaudited >= EPISODES_PER_AUDIT

    def watch(self, instance: Instance, first: tuple[Any, Any], seed: int) -> Recording:
        self.unaudited = 0
        self.watched = Recording(self.rules, instance, first, lambda other: record(self.rules, other, seed, SHARED_SEED))
        return self.watched

    def audit(self) -> None:
        watched, self.watched, shared = self.watched, None, self.rules.shared
        if watched is None:
            return
        shared.seed(SHARED_SEED)
        untouched = shared.next_draws()
        episode = watched.begin(self.original)
        self.ledger.episodes += 1
        self.ledger.play(episode, watched.choices)

        # An episode that draws from shared generators took turns at them with its batch, and cannot be expected to repeat.
        if episode.frames != watched.frames and shared.next_draws() == untouched:
            raise Unfaithful(
                "an episode in a copy went otherwise when it was played again in the first instance alone, "
                "so the run must start again without copies."
            )
