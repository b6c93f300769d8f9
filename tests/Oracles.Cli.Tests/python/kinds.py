"""More environments of the kinds in habits.py. Unless one says otherwise, the actions 2, 0, 1, 2 earn 1."""
import json
import os
import random
import threading
from types import SimpleNamespace as Space

from habits import Chain, OldGym, Restarts

SIMULATOR = Chain()
NOISE = random.Random()


class Global(Chain):
    def reset(self, **given):
        return SIMULATOR.reset(**given)

    def step(self, action):
        return SIMULATOR.step(action)


def differs_at_the_end():
    """Random episodes would seldom show that a copy has another last action."""
    env = Restarts()
    env.code = [0, 0, 0, 1]
    return env


class ReadsFirstInstanceAtTheEnd(Chain):
    def __init__(self):
        super().__init__()
        self.hooks = {"paid": [lambda: self.cell == 4]}

    def step(self, action):
        cell, _, *rest = super().step(action)
        return (cell, float(cell == 4 and self.hooks["paid"][0]()), *rest)


class ForgetsItsKey(Chain):
    """It finds a key in cell 3, which a copy loses."""

    has_key = False

    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "has_key"}

    def reset(self, **given):
        vars(self).pop("has_key", None)
        return super().reset(**given)

    def step(self, action):
        result = super().step(action if self.cell < 3 or self.has_key else -1)
        if self.cell == 3:
            self.has_key = True
        return result


class SharesLate(Chain):
    """After six right actions, it writes the next on a board that all instances share. A step later a 2 there earns 1."""

    board = []

    def __init__(self):
        super().__init__()
        self.observation_space = Space(n=12)

    def step(self, action):
        if self.cell < 6:
            self.cell = self.cell + 1 if action == self.cell % 3 else 11
        elif self.cell == 6:
            self.cell, self.board[:] = 7 + action, [action]
        else:
            self.cell = 10 if self.cell < 10 and self.board == [2] else 11
        return self.cell, float(self.cell == 10), False, False, {}


class Locked(Chain):
    def __init__(self):
        super().__init__()
        self.lock = threading.Lock()


class Slips(Chain):
    """A step fails one time in five."""

    def draw(self):
        return random.random()

    def step(self, action):
        return super().step(action if self.draw() < 0.8 else -1)


class SlipsByModule(Slips):
    def draw(self):
        return NOISE.random()


class SlipsByNewGenerator(Slips):
    def draw(self):
        return random.Random().random()


class SampledSpace:
    n, rng = 3, None

    def seed(self, seed=None):
        self.rng = random.Random(seed)

    def sample(self):
        self.rng = self.rng or random.Random(os.urandom(8))
        return self.rng.random()


class SlipsBySpace(Slips):
    def __init__(self):
        super().__init__()
        self.action_space = SampledSpace()

    def draw(self):
        return self.action_space.sample()


class SlipsAndIsLocked(Slips, Locked):
    pass


class SlipsByNumpy(Slips):
    def __init__(self):
        import numpy
        super().__init__()
        self.new, self.old = numpy.random.default_rng(), numpy.random.RandomState()

    def draw(self):
        return (self.new.random() + self.old.rand()) % 1


class ShowsSystemNoise(Chain):
    def step(self, action):
        return os.urandom(1)[0] % 6, 0, False, False, {}


class SlipsUnseen(Chain):
    """Its reset seeds a generator that looks like any other number, as a native one would."""

    def reset(self, *, seed):
        self.state = seed
        return super().reset()

    def step(self, action):
        self.state = (48271 * self.state + 12345) % 2147483647
        return self.state % 6, 0, False, False, {}


class DrawsItself(Chain):
    """It shows a number that its constructor drew."""

    def __init__(self, library):
        super().__init__()
        self.observation_space = None
        self.number = (random.Random() if library == "random" else __import__("numpy").random.RandomState()).random()

    def reset(self, **given):
        return [self.number], {}


def log(line):
    with open("calls.txt", "a") as file:
        print(line, file=file)


class Counted(Chain):
    """It logs each instance that is used and each that is closed."""

    def reset(self, **given):
        log(f"reset {id(self)}")
        return super().reset(**given)

    def step(self, action):
        log(f"step {id(self)}")
        return super().step(action)

    def close(self):
        log(f"close {id(self)}")


class MaskByMethod(Chain):
    def action_masks(self):
        return [True, self.cell != 1, True]

    def step(self, action):
        assert MaskByMethod.action_masks(self)[action]
        return super().step(action)


class Wrapper:
    """Like a wrapper of Gym 0.21, its reset passes on any keyword."""

    def __init__(self, env):
        self.env = self.unwrapped = env
        self.action_space, self.observation_space = env.action_space, env.observation_space

    def reset(self, **given):
        return self.env.reset(**given)

    def step(self, action):
        return self.env.step(action)


def mask_under_a_wrapper():
    return Wrapper(MaskByMethod())


def old_gym_under_a_wrapper():
    return Wrapper(OldGym())


class MaskInObservation(Chain):
    def __init__(self):
        super().__init__()
        self.observation_space = {"cell": Space(n=6), "action_mask": Space(shape=(3,))}

    def view(self):
        return {"cell": self.cell, "action_mask": [1, int(self.cell != 1), 1]}

    def reset(self, **given):
        super().reset(**given)
        return self.view(), {}

    def step(self, action):
        assert self.view()["action_mask"][action]
        rest = super().step(action)[1:]
        return (self.view(), *rest)


class NoOpenAction(Chain):
    def action_masks(self):
        return [self.cell != 5] * 3


class Echo(Chain):
    """It shows the action that it was given."""

    def __init__(self, space, mask=None):
        super().__init__()
        self.action_space, self.observation_space, self.info = Space(**space), None, {"action_mask": mask}

    def reset(self, **given):
        return [0, 0], self.info

    def step(self, action):
        return action, 0, False, False, self.info


class SharesItsBuffer(Chain):
    """All instances show their seed, and then their action, in one list. Only an episode that took action 1 has a mask."""

    buffer = [0]

    def __init__(self):
        super().__init__()
        self.observation_space = None

    def reset(self, *, seed):
        self.buffer[0] = seed % 1000
        return self.buffer, {}

    def step(self, action):
        self.buffer[0] = action
        return self.buffer, 0, False, False, {"action_mask": [0, 0, 1]} if action == 1 else {}


class Shows(Chain):
    """It shows one observation after another, whatever its space says."""

    def __init__(self, observations, space=None):
        super().__init__()
        self.observations, self.observation_space = observations, space and Space(**space)

    def reset(self, **given):
        self.cell = 0
        return self.observations[0], {}

    def step(self, action):
        self.cell = (self.cell + 1) % len(self.observations)
        return self.observations[self.cell], 0, False, False, {}


class OldTimeLimit(OldGym):
    def step(self, action):
        return super().step(action)[0], 0, True, {"TimeLimit.truncated": True}


class Tells(Slips):
    def step(self, action):
        *rest, _ = super().step(action)
        return (*rest, {"room": ("<b>", self.cell)})


def records_arguments(**arguments):
    with open("arguments.json", "w") as file:
        json.dump({name: [type(value).__name__, value] for name, value in arguments.items()}, file)
    return Chain()
