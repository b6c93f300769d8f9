"""Counts what the bridge draws from the environment on its own account."""
from __future__ import annotations

from typing import Iterable

from .episodes import Recording


class Ledger:
    def __init__(self) -> None:
        self.episodes = self.resets = self.steps = 0

    def play(self, episode: Recording, choices: Iterable[int]) -> None:
        for choice in choices:
            self.steps += 1
            episode.step([choice])
