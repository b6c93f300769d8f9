"""Environments with Gymnasium's interface and no dependencies, sound and broken."""
import copy
import os
import random
import signal
import subprocess
import sys
import threading
import time


class Discrete:
    def __init__(self, n, start=0):
        self.n, self.start = n, start


class Box:
    def __init__(self, *shape):
        self.shape = shape


class MultiBinary:
    def __init__(self, n):
        self.n, self.shape = n, (n,)


class MultiDiscrete:
    def __init__(self, nvec, start):
        self.nvec, self.start = nvec, start


class Composite:
    def __init__(self, spaces):
        self.spaces = spaces


class Chain:
    """Action 6 moves right with probability 0.8 and action 5 returns to the start. Position 3 pays 1 and ends the episode."""

    action_space, observation_space = Discrete(2, start=5), Discrete(4, start=-1)

    def __init__(self):
        self.rng = random.Random()

    def observe(self):
        return self.position - 1

    def reset(self, seed=None):
        self.rng.seed(seed)
        self.position = 0
        return self.observe(), {}

    def step(self, action):
        assert action in (5, 6) and self.position < 3
        self.position = self.position + (self.rng.random() < 0.8) if action == 6 else 0
        return self.observe(), float(self.position == 3), self.position == 3, False, {}


class Nested(Chain):
    observation_space = Composite(
        {"a": Composite((Discrete(2, 1), Box(2, 1))), "b": MultiBinary(2), "c": MultiDiscrete([2, 3], [0, 1])}
    )

    def observe(self):
        return {"c": [1, 3], "b": (True, False), "a": (2, [[0.5], [-1.5]])}


class Chatty(Chain):
    """Declares no observation space, reuses its list, and prints."""

    observation_space = None

    def reset(self, seed=None):
        self.buffer = [0.0, 0.0]
        return super().reset(seed)

    def observe(self):
        os.write(1, b"\x00banner\n")
        self.buffer[:] = [self.position, self.rng.gauss(0, 0.1)]
        return self.buffer


class Uncopyable(Chain):
    def __init__(self):
        super().__init__()
        self.lock = threading.Lock()


class OwnCopy(Uncopyable):
    def __deepcopy__(self, memo):
        other = OwnCopy()
        other.rng, other.position = copy.deepcopy(self.rng, memo), getattr(self, "position", 0)
        return other


class Logged(Chain):
    def reset(self, seed=None):
        self.log("reset %d" % id(self))
        return super().reset(seed)

    def step(self, action):
        self.log("step")
        return super().step(action)

    def log(self, line):
        with open("calls.txt", "a") as file:
            print(line, file=file)


class Waits(Chain):
    """A closed action does nothing, as in Taxi. Only by waiting at position 1 can an episode be there at step 4."""

    def reset(self, seed=None):
        return super().reset(seed)[0], {"action_mask": [1, 1]}

    def step(self, action):
        assert self.position < 3
        self.position += action == 6 or self.position != 1
        return self.observe(), float(self.position == 3), self.position == 3, False, {"action_mask": [self.position != 1, 1]}


class Continuous(Chain):
    action_space = Box(1)


class Growing(Chain):
    observation_space = None

    def observe(self):
        return [0] * (1 + self.position)


class NotANumber(Growing):
    def observe(self):
        return [float("nan")]


class Raises(Chain):
    def step(self, action):
        raise KeyError("<b>lost key</b>")


class Crashes(Chain):
    def step(self, action):
        os.kill(os.getpid(), signal.SIGSEGV)


class Hangs(Chain):
    def step(self, action):
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
        with open("pids.tmp", "w") as file:
            print(os.getpid(), child.pid, file=file)
        os.rename("pids.tmp", "pids.txt")
        time.sleep(120)


def fails_once():
    if os.path.exists("fail"):
        os.remove("fail")
        raise RuntimeError("planned failure")
    return Chain()


def killed_once():
    """Kills the task that started it, as a scheduler would."""
    if os.path.exists("kill"):
        os.remove("kill")
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(60)
    return Chain()
