"""Makes the generator of Gymnasium's reset(seed=...) many times faster. It is the same generator, bit for bit.

Nearly all of its cost is NumPy's SeedSequence, which hashes one seed. Here a batch's seeds are hashed at once.
"""
from __future__ import annotations

import functools
import sys
from typing import Any, Sequence

# Hashing any batch takes as long as SeedSequence takes for so many seeds, measured with NumPy 1.24.
LEAST_SEEDS = 16

# SeedSequence's own constants.
POOL_SIZE, XSHIFT = 4, 16
INIT_A, MULT_A, INIT_B, MULT_B = 0x43B0D7E5, 0x931E8875, 0x8B51F9DD, 0x58F38DED
MIX_MULT_L, MIX_MULT_R = 0xCA01F9DD, 0x4973F715


class BatchSeeding:
    """Takes the place of gymnasium.utils.seeding.np_random, if that is loaded and is seen to make the same generators."""

    def __init__(self) -> None:
        self.states: dict[int, Any] = {}
        self.is_in_use = False
        module = sys.modules.get("gymnasium.utils.seeding")
        self.plain: Any = getattr(module, "np_random", None)
        self.numpy: Any = sys.modules.get("numpy")
        if self.plain and self.numpy and self.agrees():
            setattr(module, "np_random", self.np_random)
            self.is_in_use = True

    def agrees(self) -> bool:
        seeds = range(0, 2**31, 2**31 // LEAST_SEEDS - 1)
        try:
            self.numpy.random.bit_generator.ISpawnableSeedSequence.register(HashedSeed)
            self.states = dict(zip(seeds, states_of(self.numpy, seeds)))
            return all(outline_of(*self.np_random(seed)) == outline_of(*self.plain(seed)) for seed in seeds)
        except Exception:
            return False

    def expect(self, seeds: Sequence[int]) -> None:
        if self.is_in_use and len(seeds) >= LEAST_SEEDS:
            self.states = dict(zip(seeds, states_of(self.numpy, seeds)))

    def np_random(self, seed: Any = None) -> Any:
        state = self.states.pop(seed, None) if type(seed) is int else None
        if state is None:
            return self.plain(seed)
        random = self.numpy.random
        return random.Generator(random.PCG64(HashedSeed(seed, state))), seed


class HashedSeed:
    """Gives PCG64 its state, and from then on stands for the seed's SeedSequence, as when the generator spawns or is copied."""

    __slots__ = ("seed", "ready", "sequence")

    def __init__(self, seed: int, state: Any) -> None:
        self.seed, self.ready, self.sequence = seed, state, None

    def generate_state(self, *arguments: Any, **keywords: Any) -> Any:
        ready, self.ready = self.ready, None
        return self.real().generate_state(*arguments, **keywords) if ready is None else ready

    def real(self) -> Any:
        if self.sequence is None:
            self.sequence = sys.modules["numpy.random"].SeedSequence(self.seed)
        return self.sequence

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real(), name)

    def __reduce__(self) -> Any:
        return self.real().__reduce__()


def outline_of(generator: Any, seed: int) -> object:
    return type(generator), generator.bit_generator.state, seed


@functools.lru_cache(maxsize=None)
def hash_constants(numpy: Any, start: int, factor: int, earlier: int, count: int) -> Any:
    """A column of the values that SeedSequence's constant goes through in so many hashes, after the earlier ones."""
    return numpy.array([[start * factor**power % 2**32] for power in range(earlier, earlier + count + 1)], "u4")


def states_of(numpy: Any, seeds: Sequence[int]) -> Any:
    """A row for each seed below 2**32: SeedSequence(seed).generate_state(4, uint64), in the steps of bit_generator.pyx."""

    def hashed(rows: Any, start: int, factor: int, earlier: int, count: int) -> Any:
        constants = hash_constants(numpy, start, factor, earlier, count)
        return folded((rows ^ constants[:-1]) * constants[1:])

    def folded(rows: Any) -> Any:
        return rows ^ rows >> XSHIFT

    pool = numpy.zeros((POOL_SIZE, len(seeds)), "u4")
    pool[0] = seeds
    pool = hashed(pool, INIT_A, MULT_A, 0, POOL_SIZE)
    for source in range(POOL_SIZE):
        others = [row for row in range(POOL_SIZE) if row != source]
        mixed_in = hashed(pool[source], INIT_A, MULT_A, POOL_SIZE + source * len(others), len(others))
        pool[others] = folded(pool[others] * numpy.uint32(MIX_MULT_L) - mixed_in * numpy.uint32(MIX_MULT_R))
    words = hashed(numpy.concatenate([pool, pool]), INIT_B, MULT_B, 0, 2 * POOL_SIZE)
    return numpy.ascontiguousarray(words.T, "<u4").view("<u8").astype("u8")
