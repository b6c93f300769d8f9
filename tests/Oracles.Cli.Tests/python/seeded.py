"""An environment that makes its generator as Gymnasium's do, with a stand-in for that library."""
import copy
import sys
from types import SimpleNamespace

import numpy
from habits import Chain


def np_random(seed, bits):
    sequence = numpy.random.SeedSequence(seed)
    return numpy.random.Generator(getattr(numpy.random, bits)(sequence)), sequence.entropy


def uses_of(generator):
    sequence = generator.bit_generator._seed_seq
    children = [child.generate_state(2).tolist() for _ in range(2) for child in sequence.spawn(2)]
    copied = copy.deepcopy(generator).random(), copy.deepcopy(sequence).n_children_spawned
    return generator.random(3).tolist(), sequence.generate_state(4, "u8").tolist(), sequence.entropy, children, copied


class ComparesGenerators(Chain):
    """It shows whether its generator does all that the library's would, and whether the library had to make it."""

    def __init__(self, bits):
        super().__init__()
        self.observation_space, self.bits = None, bits
        sys.modules["gymnasium.utils.seeding"] = SimpleNamespace(np_random=lambda seed: np_random(seed, bits))

    def reset(self, *, seed):
        generator, returned = sys.modules["gymnasium.utils.seeding"].np_random(seed)
        is_plain = isinstance(generator.bit_generator._seed_seq, numpy.random.SeedSequence)
        return [returned == seed and uses_of(generator) == uses_of(np_random(seed, self.bits)[0]), is_plain], {}

    def step(self, action):
        return [0, 0], 0, False, False, {}
