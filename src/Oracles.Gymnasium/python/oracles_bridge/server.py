"""Answers the requests of GymnasiumEnvironment.cs. Each episode in progress has a numbered slot; a batch goes by its first."""
from __future__ import annotations

from typing import Any, Callable, Iterator, Sequence

from . import loading
from .batches import Batch, Instance, Rules
from .dialects import close
from .episodes import Recording, record
from .errors import Unusable
from .fingerprints import Fingerprint, fingerprint_of, first_difference
from .hidden import hidden_state
from .instances import Instances, Snapshot
from .ledger import Ledger
from .observations import FLOAT_BYTES
from .packing import pack_rewards
from .randomness import SharedGenerators, wake_generators
from .resources import ResourceWatch
from .seeding import BatchSeeding
from .snapshots import ReplaySnapshot


class Server:
    def __init__(self, settings: dict[str, Any], to_close: list[Any], sign_of_life: Callable[[], None]) -> None:
        shared, self.resources = SharedGenerators(), ResourceWatch()
        if settings["usesProcesses"]:
            self.resources.listen()
        env = loading.make(settings["name"], settings["arguments"], shared)
        to_close.append(env)
        wake_generators(env)
        shared.add_those_of(env)
        self.as_made = fingerprint_of(env) if settings["usesProcesses"] else {}
        self.rules = Rules(env, settings["horizon"], settings["usesMasks"], shared, sign_of_life)
        self.seeding, self.ledger = BatchSeeding(), Ledger()
        self.instances = Instances(env, self.rules, self.ledger, to_close)
        if not settings["usesCopies"]:
            self.instances.copy_fault = self.instances.process_fault = "copies are turned off"
        self.batches: dict[int, Batch] = {}
        self.restored: dict[int, Any] = {}
        self.snapshots: dict[int, Snapshot] = {}
        self.width: int | None = None

    def describe(self) -> dict[str, Any]:
        return {"actions": self.rules.actions.count, "sizes": self.rules.sizes or []}

    def check(self) -> dict[str, Any]:
        if not self.instances.is_decided:
            self.interrupt(self.instances.decide_on_copies)
        return {"hasCopies": self.instances.template is not None, "processFault": self.instances.process_fault}

    def inspect(self) -> dict[str, Any]:
        """What stands in the way of another process, and what that one is to follow."""
        has_copies, reseeds = self.instances.template is not None, self.instances.reseeds
        lead = {"as_made": self.as_made, "has_copies": has_copies, "reseeds": reseeds}
        return {"resource": self.resources.resource(), "lead": lead}

    def follow(self, process: int, as_made: Fingerprint, has_copies: bool, reseeds: bool) -> str | None:
        """Returns where the environment was made otherwise here than in the first process, if anywhere."""
        self.instances.follow(process, has_copies, reseeds)
        return first_difference(as_made, self.as_made)

    def fingerprint(self) -> Fingerprint:
        return fingerprint_of(self.instances.original.env)

    def compare(self, other: Fingerprint) -> str | None:
        return first_difference(other, self.fingerprint())

    def interrupt(self, check: Callable[[], None]) -> None:
        """A check needs the first instance, so an episode that runs there is played again afterwards."""
        episode = self.batches.get(0)
        if not isinstance(episode, Recording) or episode.instance is not self.instances.original:
            check()
            return
        bookmark = ReplaySnapshot(episode, self.ledger)
        del self.batches[0]
        check()
        self.ledger.episodes += 1
        again = bookmark.replay(self.instances.for_slot(0))
        if again is not None:
            self.batches[0] = again

    def start(self, slots: Sequence[int], seeds: Sequence[int], shared_seed: int, audited: int) -> bytes:
        """The last argument is the index of the episode that will be played again, or -1."""
        copies = [self.instances.for_slot(slot) for slot in slots]
        if len(copies) == 1:
            batch: Batch = record(self.rules, copies[0], seeds[0], shared_seed)
        else:
            if audited >= 0:
                # Any episode, but always in the same copy, whose generators need then be found only once.
                copies[0], copies[audited] = copies[audited], copies[0]
            self.rules.shared.seed(shared_seed)
            batch = Batch(self.rules, copies, self.resets(copies, seeds, audited))
        self.batches[slots[0]] = batch
        return self.reply(batch)

    def resets(self, copies: list[Instance], seeds: Sequence[int], audited: int) -> Iterator[tuple[Any, Any]]:
        self.seeding.expect(seeds)
        for part in self.rules.in_parts(range(len(copies))):
            for index in part:
                if self.instances.reseeds or index == audited:
                    copies[index].reseed_between_episodes(seeds[index])
                yield self.rules.reset(copies[index].env, seeds[index])

    def step(self, slot: int, choices: Sequence[int]) -> bytes:
        batch = self.batch_in(slot)
        batch.step(choices)
        return self.reply(batch)

    def audit(self, seed: int, shared_seed: int, choices: Sequence[int]) -> bytes:
        """Plays an episode again in the first instance, and returns its steps as if they were a batch.

        One that draws from shared generators took turns at them with its batch and cannot repeat, so nothing is returned.
        """
        shared = self.rules.shared
        shared.seed(shared_seed)
        untouched = shared.next_draws()
        episode = record(self.rules, self.instances.original, seed, shared_seed)
        for choice in choices:
            episode.step([choice])
        if self.instances.template is not None and shared.next_draws() != untouched:
            return b""
        rows, rewards, statuses = zip(*episode.frames)
        return b"".join([*rewards, bytes(statuses), *rows])

    def save(self, slot: int, handle: int) -> None:
        if not self.instances.has_resets:
            self.check()
            self.interrupt(self.instances.decide_on_resets)
        episode = self.batch_in(slot)
        assert isinstance(episode, Recording), "the episode was not started alone"
        self.snapshots[handle] = self.instances.snapshot(episode)

    def restore(self, slot: int, handle: int, seed: int) -> bytes:
        close(self.restored.pop(slot, None))
        idle = self.instances.for_slot(slot)
        episode = self.batches[slot] = self.snapshots[handle].restore(idle, seed)
        if episode.instance is not idle:
            self.restored[slot] = episode.instance.env
        return self.reply(episode)

    def forget(self, handle: int) -> None:
        close(self.snapshots.pop(handle, None))

    def reveal(self, slot: int, key: str, is_start: bool) -> list[str | None]:
        batch = self.batch_in(slot)
        return [hidden_state(batch, index, key, is_start) for index in range(len(batch.envs))]

    def report(self) -> dict[str, Any]:
        instances, ledger = self.instances, self.ledger
        return {
            "copyFault": instances.copy_fault,
            "hasCopies": instances.template is not None,
            "hasResets": instances.has_resets,
            "snapshotFault": instances.snapshot_fault,
            "hidesItsChance": instances.hides_its_chance,
            "episodes": ledger.episodes,
            "resets": ledger.resets,
            "steps": ledger.steps,
        }

    def in_use(self) -> list[Any]:
        """What remains to be closed, besides the instances that last the whole run."""
        return [*self.restored.values(), *self.snapshots.values()]

    def batch_in(self, slot: int) -> Batch:
        if slot not in self.batches:
            raise Unusable("an episode was lost to the check of copies. Ask for Concurrency before the first episode.")
        return self.batches[slot]

    def reply(self, batch: Batch) -> bytes:
        """The rewards as doubles, the statuses as bytes, and the observations as floats."""
        rows = batch.rows
        if self.rules.sizes is None:
            self.width = len(rows[0]) if self.width is None else self.width
            others = set(map(len, rows)) - {self.width}
            if others:
                found, expected = min(others) // FLOAT_BYTES, self.width // FLOAT_BYTES
                raise Unusable(f"an observation has dimension {found}, but earlier ones have {expected}.")
        return b"".join([pack_rewards(batch.rewards), batch.statuses, *rows])
