"""Puts an environment's random generators under the run's seed, whether or not its reset seeds them."""
from __future__ import annotations

import hashlib
import pickle
import random
import sys
import types
from typing import Any

from .dialects import space_of
from .parts import is_generator, parts_of

ENTROPY_BITS = 128


def derived(seed: int, purpose: object) -> int:
    """An independent seed of ENTROPY_BITS bits."""
    digest = hashlib.blake2b(f"{seed} {purpose!r}".encode(), digest_size=ENTROPY_BITS // 8).digest()
    return int.from_bytes(digest, "little")


def like(generator: Any, seed: int) -> Any:
    """A new generator of the same kind."""
    if hasattr(generator, "bit_generator"):
        return type(generator)(type(generator.bit_generator)(seed % 2**32))
    return type(generator)(seed % 2**32)


def reseed(generators: dict[str, Any], seed: int) -> None:
    """A generator's seed depends on its path, so that it is the same in every copy."""
    for path, generator in generators.items():
        own, bits = derived(seed, path), getattr(generator, "bit_generator", None)
        if bits is None:
            generator.seed(own % 2**32)
        elif type(bits).__name__ == "PCG64":
            # NumPy's default takes any 128 bits for a state, which is ten times faster than seeding it.
            bits.state = {"bit_generator": "PCG64", "state": {"state": own, "inc": own | 1}, "has_uint32": 0, "uinteger": 0}
        else:
            bits.state = type(bits)(own).state


def generators_in(env: object) -> dict[str, Any]:
    return {path: part for path, part in parts_of(env) if is_generator(part)}


def generator_states(env: object) -> dict[str, bytes]:
    return {path: pickle.dumps(each) for path, each in generators_in(env).items()}


def wake_generators(env: Any) -> None:
    """Spaces and Gymnasium's environments make their generators on first use. Made now, they can be found and seeded."""
    for seed, kind in enumerate(("action", "observation")):
        if callable(getattr(getattr(env, f"{kind}_space", None), "seed", None)):
            space_of(env, kind).seed(seed)
    for _, part in list(parts_of(env)):
        if isinstance(getattr(type(part), "np_random", None), property):
            getattr(part, "np_random", None)


class Entropy:
    """Stands in for the operating system as the source of seeds."""

    def __init__(self) -> None:
        self.seed(0)

    def seed(self, seed: int) -> None:
        self.origin, self.draws = seed, 0

    def draw(self, bits: int = ENTROPY_BITS) -> int:
        self.draws += 1
        return derived(self.origin, self.draws) & ((1 << bits) - 1)


class SharedGenerators:
    """The generators that belong to no instance: the global ones, and those in the environment's modules and classes."""

    def __init__(self) -> None:
        self.found: dict[str, Any] = {}
        self.entropy = Entropy()
        self.replace_system_entropy()

    def replace_system_entropy(self) -> None:
        """A generator that is made without a seed takes one from the run, and not from the operating system."""
        plain_seed, entropy = random.Random.seed, self.entropy

        def seed(generator: Any, a: Any = None, version: int = 2) -> None:
            plain_seed(generator, entropy.draw() if a is None else a, version)

        setattr(random.Random, "seed", seed)
        setattr(random, "seed", types.MethodType(seed, getattr(random.seed, "__self__")))
        sys.meta_path.insert(0, NumpyEntropy(entropy))

    def add_those_of(self, env: object) -> None:
        classes = {kind for _, part in parts_of(env) for kind in type(part).__mro__}
        homes = [*classes, *{sys.modules.get(kind.__module__) for kind in classes} - {None, random}]
        for home in homes:
            for name, value in list(vars(home).items()):
                if is_generator(value):
                    self.found[f"{getattr(home, '__name__')}.{name}"] = value

    def seed(self, seed: int) -> None:
        random.seed(seed)
        if "numpy.random" in sys.modules:
            sys.modules["numpy.random"].seed(seed)
        self.entropy.seed(seed)
        reseed(self.found, seed)

    def next_draws(self) -> list[float]:
        """Draws from each, to show whether any has been used."""
        generators = [random, sys.modules.get("numpy.random", random), *self.found.values()]
        return [self.entropy.draw(), *[generator.random() for generator in generators]]


class NumpyEntropy:
    """An import hook that finds nothing. It redirects NumPy's source of seeds as soon as NumPy has one."""

    def __init__(self, entropy: Entropy) -> None:
        self.entropy = entropy

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        module = sys.modules.get("numpy.random.bit_generator")
        if hasattr(module, "randbits"):
            setattr(module, "randbits", self.entropy.draw)
