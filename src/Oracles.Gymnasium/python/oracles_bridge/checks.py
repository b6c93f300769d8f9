"""Compares episodes in copies with the same episodes in the first instance alone."""
from __future__ import annotations

import random
from typing import Callable, List, NamedTuple, TypeVar

from .batches import Instance, Rules
from .episodes import Frame, Recording, record, redraw
from .errors import Unfaithful, described
from .fingerprints import Fingerprint, fingerprint_of, first_difference
from .ledger import Ledger
from .randomness import generator_states
from .snapshots import CopySnapshot

# With these, the checks take at most 26 episodes for copies and 20 for resets, which BridgeChecks.cs allows for.
SCRIPTS = 8
SNAPSHOT_SCRIPTS = 4

Stories = List[List[Frame]]
Result = TypeVar("Result")


class Script(NamedTuple):
    seed: int
    choices: list[int]


class Checks:
    """The scripts are the same in every run, so that an environment is always run in the same way."""

    def __init__(self, rules: Rules, original: Instance, ledger: Ledger) -> None:
        self.rules, self.original, self.ledger = rules, original, ledger
        draw = random.Random(0).randrange
        self.scripts = [Script(seed, [draw(rules.actions.count) for _ in range(rules.horizon - 1)]) for seed in range(SCRIPTS)]
        self.solos: list[Stories] = []
        self.after_solos: list[Fingerprint] = []

    def alone(self, attempt: int) -> Stories:
        """The scripts in the first instance, one after another. Each attempt is played only once."""
        while len(self.solos) <= attempt:
            self.solos.append([self.together([self.original], [script])[0] for script in self.scripts])
            self.after_solos.append(fingerprint_of(self.original.env))
        return self.solos[attempt]

    def is_repeatable(self) -> bool:
        return self.alone(0) == self.alone(1)

    def lasting_part(self) -> str | None:
        """A part that differs after the same episodes were played twice, such as a count of them."""
        self.alone(1)
        return first_difference(*self.after_solos)

    def check_copies(self, copies: list[Instance]) -> None:
        expected = self.alone(0)
        if in_copies(lambda: self.together([self.original, *copies], self.scripts)) != expected:
            raise Unfaithful("episodes in copies go otherwise than in the first instance alone")

    def needs_reseeding(self, one: Instance, other: Instance) -> bool:
        """Whether there is a generator that reset does not seed, whose draws would depend on the copy's earlier episodes.

        Nearly every space has one and nearly none is drawn from, so these count only if that is seen.
        """
        before = generator_states(one.env)
        in_copies(lambda: self.together([one, other], self.scripts[:1] * 2, reseeds=False))
        after, elsewhere = generator_states(one.env), generator_states(other.env)
        unseeded = [path for path, state in after.items() if state != elsewhere.get(path)]
        return any("_space" not in path or after[path] != before.get(path) for path in unseeded)

    def check_snapshots(self, to_close: list[object]) -> None:
        """Two restored copies run beside the episode that they came from. One takes other actions, to disturb the rest."""
        for index, (script, other) in enumerate(zip(self.scripts[:SNAPSHOT_SCRIPTS], self.scripts[1:])):
            saved = index * len(script.choices) // SNAPSHOT_SCRIPTS
            episode = self.start(self.original, script.seed)
            self.advance([episode], [script.choices[:saved]])
            snapshot = CopySnapshot(episode, to_close)
            twin, rival = in_copies(lambda: [snapshot.restore(self.original, script.seed) for _ in range(2)])
            self.ledger.resets += 2
            to_close += [snapshot, twin.instance.env, rival.instance.env]
            for each in (episode, twin, rival):
                redraw(each, script.seed)
            rest = script.choices[saved:]
            stories = in_copies(lambda: self.advance([episode, rival, twin], [rest, other.choices[saved:], rest]))
            if stories[0][saved + 1:] != stories[2][1:]:
                raise Unfaithful("a copy of an episode goes on otherwise than the episode")

    def hides_its_chance(self) -> bool:
        """Whether two episodes that start alike can part, though every generator in sight is seeded alike."""
        starts: dict[bytes, list[Frame]] = {}
        for script in self.scripts:
            episode = self.start(self.original, script.seed)
            redraw(episode, 0)
            story = self.advance([episode], [self.scripts[0].choices])[0]
            if starts.setdefault(story[0][0], story) != story:
                return True
        return False

    def together(self, instances: list[Instance], scripts: list[Script], reseeds: bool = True) -> Stories:
        episodes = [self.start(instance, script.seed, reseeds) for instance, script in zip(instances, scripts)]
        return self.advance(episodes, [script.choices for script in scripts])

    def start(self, instance: Instance, seed: int, reseeds: bool = True) -> Recording:
        self.ledger.episodes += 1
        return record(self.rules, instance, seed, seed, reseeds)

    def advance(self, episodes: list[Recording], choices: list[list[int]]) -> Stories:
        """Episodes may rightly draw from shared generators in turn, so these are seeded anew for each step."""
        for step, turn in enumerate(zip(*choices)):
            for episode, choice in zip(episodes, turn):
                self.rules.shared.seed(step * self.rules.actions.count + choice)
                self.ledger.play(episode, [choice])
        return [episode.frames for episode in episodes]


def in_copies(play: Callable[[], Result]) -> Result:
    """The first instance played without raising, so the copies are to blame."""
    try:
        return play()
    except Exception as error:
        raise Unfaithful(f"a copy raised {described(error)}") from None
