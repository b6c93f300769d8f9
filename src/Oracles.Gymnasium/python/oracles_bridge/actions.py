"""Numbers an environment's actions from 0. A choice is such a number; an action is what the environment is given."""
from __future__ import annotations

import itertools
import sys
from typing import Any

from .errors import Unusable, shown
from .packing import flatten
from .spaces import count_of, is_binary, is_discrete, ranges_of, spread

# Every combination is an action of its own, to be tried in every state.
MOST_COMBINATIONS = 4096


class Actions:
    """The combinations of a compound action are counted like digits: the last entry changes fastest."""

    def __init__(self, space: Any) -> None:
        self.space, self.ranges = space, entries_of(space)
        self.count = count_of([len(values) for values in self.ranges])
        self.is_compound = not is_discrete(space) and getattr(space, "shape", None) != ()
        if self.is_compound and self.count > MOST_COMBINATIONS:
            raise Unusable(f"its actions {shown(space)} have {self.count} combinations, above the limit of {MOST_COMBINATIONS}.")
        self.first = self.ranges[0].start
        self.are_choices = self.first == 0 and not self.is_compound
        self.combinations = list(itertools.product(*self.ranges)) if self.is_compound else []

    def action(self, choice: int) -> Any:
        """A compound one is a new array each time, since the environment may keep or change it."""
        if not self.is_compound:
            return self.first + choice
        entries, dtype, numpy = list(self.combinations[choice]), getattr(self.space, "dtype", None), sys.modules.get("numpy")
        return numpy.array(entries, dtype).reshape(getattr(self.space, "shape", None) or -1) if numpy else entries

    def first_open(self, choice: int, mask: Any) -> int:
        """The choice itself if the mask allows it, or else the next that it allows, going round."""
        if mask is None:
            return choice
        is_open = self.expand(flatten(mask))
        for candidate in itertools.chain(range(choice, self.count), range(choice)):
            if is_open[candidate]:
                return candidate
        raise Unusable(f"the action mask {shown(mask)} has no open action, but the episode has not ended.")

    def expand(self, flags: list[Any]) -> list[Any]:
        """A compound action's mask may list each entry's values in turn, in place of the combinations."""
        if self.is_compound and len(flags) == sum(map(len, self.ranges)):
            rest = iter(flags)
            return list(map(all, itertools.product(*[[next(rest) for _ in values] for values in self.ranges])))
        if len(flags) != self.count:
            raise Unusable(f"the action mask has {len(flags)} entries, but there are {self.count} actions.")
        return flags


def entries_of(space: Any) -> list[range]:
    """The values that each entry of an action can take."""
    ranges = ranges_of(space)
    if is_binary(space):
        ranges = [range(2)] * count_of(getattr(space, "shape", None) or space.n)
    elif ranges is None and hasattr(space, "minimum") and getattr(getattr(space, "dtype", None), "kind", "f") in "iu":
        count = count_of(space.shape)
        ranges = [range(low, high + 1) for low, high in zip(spread(space.minimum, count), spread(space.maximum, count))]
    if not ranges or not all(ranges):
        raise Unusable(f"its actions must be Discrete, MultiDiscrete or MultiBinary, but their space is {shown(space)}.")
    return ranges
