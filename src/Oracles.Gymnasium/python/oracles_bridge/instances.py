"""Decides how an environment's episodes and resets may run, and hands out its instances."""
from __future__ import annotations

from typing import Any, Union

from .batches import Instance, Rules
from .checks import SCRIPTS, Checks
from .copies import Frozen, proved
from .episodes import Recording
from .errors import Unfaithful, Unusable
from .ledger import Ledger
from .randomness import derived
from .snapshots import CopySnapshot, ReplaySnapshot

NOT_REPEATABLE = "the same seed and actions give different episodes"

Snapshot = Union[CopySnapshot, ReplaySnapshot]


class Instances:
    """Until copies are proved, every episode runs in the first instance. From then on that one serves only the checks."""

    def __init__(self, env: Any, rules: Rules, ledger: Ledger, to_close: list[Any]) -> None:
        self.original, self.rules, self.ledger, self.to_close = Instance(env), rules, ledger, to_close
        self.checks = Checks(rules, self.original, ledger)
        self.template: Frozen | None = None
        self.copies: dict[int, Instance] = {}
        self.reseeds = True
        self.has_resets = self.hides_its_chance = False
        self.copy_fault: str | None = None
        self.snapshot_fault: str | None = None
        self.process_fault: str | None = None
        self.process = 0

    @property
    def is_decided(self) -> bool:
        return self.template is not None or self.copy_fault is not None

    def for_slot(self, slot: int) -> Instance:
        if self.template is None:
            return self.original
        if slot not in self.copies:
            self.copies[slot] = self.new_copy(self.template, slot)
        return self.copies[slot]

    def new_copy(self, template: Frozen, seed: int) -> Instance:
        self.rules.sign_of_life()
        self.to_close.append(template.thaw(derived(self.process, seed)))
        return Instance(self.to_close[-1])

    def decide_on_copies(self) -> None:
        try:
            template = proved(self.original.env, self.to_close)
            self.to_close.append(template)
            copies = {slot: self.new_copy(template, slot) for slot in range(SCRIPTS - 1)}
            self.checks.check_copies(list(copies.values()))
            self.reseeds = self.checks.needs_reseeding(copies[0], copies[1])
            self.template, self.copies = template, copies
        except Unfaithful as fault:
            self.copy_fault = str(fault)
            if not self.checks.is_repeatable():
                self.copy_fault = self.process_fault = NOT_REPEATABLE
            else:
                path = self.checks.lasting_part()
                self.process_fault = path and f"{path} depends on earlier episodes"

    def follow(self, process: int, has_copies: bool, reseeds: bool) -> None:
        """Takes over what the first process decided, so that no check is played twice."""
        self.process, self.reseeds = process, reseeds
        if has_copies:
            self.template = Frozen(self.original.env)
            self.to_close.append(self.template)

    def decide_on_resets(self) -> None:
        if self.template is None and not self.checks.is_repeatable():
            raise Unusable(f"it cannot be copied or replayed: {NOT_REPEATABLE}. So it has no resets. Use PCE, which needs none.")
        self.has_resets, self.snapshot_fault = True, self.copy_fault
        self.hides_its_chance = self.checks.hides_its_chance()
        try:
            if self.snapshot_fault is None:
                self.checks.check_snapshots(self.to_close)
        except Unfaithful as fault:
            self.snapshot_fault = str(fault)

    def snapshot(self, episode: Recording) -> Snapshot:
        """Each copy is proved anew, since what goes missing may appear only late in an episode."""
        try:
            if self.snapshot_fault is None:
                return CopySnapshot(episode, self.to_close)
        except Unfaithful as fault:
            self.snapshot_fault = str(fault)
        return ReplaySnapshot(episode, self.ledger)
