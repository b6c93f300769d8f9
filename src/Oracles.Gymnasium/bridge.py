"""Serves one environment to Oracles.Gymnasium. PythonProcess.cs describes the framing.

Arguments: the pipe's address, and a Gymnasium id or MODULE:FACTORY. It needs only the standard library.
"""
import copy
import faulthandler
import importlib
import inspect
import io
import os
import pickle
import random
import signal
import socket
import struct
import sys
import threading
import traceback
import types
from array import array

ADDRESS, NAME = sys.argv[1:3]
del sys.argv[1:]


class Unusable(Exception):
    """The environment cannot be used as asked; no traceback would help."""


def watch_parent():
    """Ends this process and its children when the parent's pipe closes, even if it is stuck in native code."""
    if not hasattr(os, "fork"):
        threading.Thread(target=lambda: (sys.stdin.read(), os._exit(1)), daemon=True).start()
        return None
    if os.getpgrp() != os.getpid():
        os.setsid()
    faulthandler.register(signal.SIGUSR1)
    watcher = os.fork()
    if watcher == 0:
        try:
            while os.read(0, 64):
                os.kill(os.getpgrp(), signal.SIGUSR1)
        finally:
            os.killpg(0, signal.SIGKILL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return watcher


def flatten(value):
    if hasattr(value, "tolist"):
        value = value.ravel().tolist() if hasattr(value, "ravel") else value.tolist()
        if isinstance(value, list) and value and isinstance(value[0], (int, float)):
            return value
    if isinstance(value, (int, float)):
        return [value]
    if isinstance(value, dict):
        value = [value[key] for key in sorted(value, key=str)]
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        raise Unusable("an observation holds %.80r, which is not a number." % (value,))
    return [number for item in value for number in flatten(item)]


def pack(value):
    if hasattr(value, "astype") and value.dtype.kind in "biuf":
        return value.astype("<f4").tobytes()
    try:
        return array("f", value if isinstance(value, (list, tuple)) else flatten(value)).tobytes()
    except TypeError:
        return array("f", flatten(value)).tobytes()


def is_discrete(space):
    return hasattr(space, "n") and "MultiBinary" not in type(space).__name__ and not getattr(space, "shape", None)


def describe(space):
    """Returns the size of each number sent (0 for a real one), and a function that packs an observation.

    The sizes are None where only an observation can show how many numbers there are.
    """
    parts = space if isinstance(space, (tuple, list, dict)) else getattr(space, "spaces", None)
    if type(space).__name__ in ("Text", "Graph", "Sequence", "OneOf"):
        raise Unusable("%s observations are not supported: they have no fixed size." % type(space).__name__)
    if parts is not None:
        keys = list(parts.keys()) if hasattr(parts, "keys") else range(len(parts))
        sizes, packers = zip(*[describe(parts[key]) for key in keys])
        if None in sizes:
            return None, pack
        return sum(sizes, []), lambda value: b"".join([packer(value[key]) for key, packer in zip(keys, packers)])
    if hasattr(space, "nvec") or is_discrete(space):
        sizes = [int(size) for size in flatten(space.nvec if hasattr(space, "nvec") else space.n)]
        start = getattr(space, "start", None)
        starts = flatten(0 if start is None else start)
        starts *= len(sizes) // len(starts)
        one = struct.Struct("<f").pack

        def index(value, first=starts[0], size=sizes[0]):
            if not 0 <= value - first < size:
                raise Unusable("the observation %s is outside its space, from %d to %d." % (value, first, first + size - 1))
            return one(value - first)

        return sizes, index if not hasattr(space, "nvec") else lambda value: b"".join(map(index, flatten(value), starts, sizes))
    shape, count = getattr(space, "shape", None), 1
    if shape is None and not hasattr(space, "n"):
        return None, pack
    for length in flatten(space.n if shape is None else shape):
        count *= int(length)
    return [0] * count, pack


def seed_globals(seed):
    random.seed(seed)
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed(seed)


def fresh_generator(value):
    """Returns a function from a seed to a generator of the same kind, or None if the value is no generator."""
    numpy = sys.modules.get("numpy.random")
    if isinstance(value, random.Random) or (numpy and isinstance(value, numpy.RandomState)):
        return type(value)
    if numpy and isinstance(value, numpy.Generator):
        return lambda seed: type(value)(type(value.bit_generator)(seed))
    return None


class Snapshot:
    """A frozen environment. Each copy made from it has new random generators, or resets would all go one way."""

    def __init__(self, env):
        if hasattr(getattr(env, "unwrapped", env), "_ezpickle_args"):
            raise TypeError("a copy would start afresh, without the current state")
        self.shared, file = {}, io.BytesIO()
        pickler = pickle.Pickler(file, pickle.HIGHEST_PROTOCOL)
        pickler.persistent_id = self.share
        try:
            # Unpickling is many times faster than deepcopy, but must not override an environment's own way to be copied.
            pickler.dump(env)
            self.data = file.getvalue()
        except Exception:
            memo = {}
            self.data, self.env = None, copy.deepcopy(env, memo)
            self.shared = {id(value): value for value in memo.values() if fresh_generator(value)}

    def share(self, value):
        if isinstance(value, (type, types.FunctionType, types.ModuleType)) or fresh_generator(value):
            self.shared[id(value)] = value
            return id(value)
        if hasattr(type(value), "__deepcopy__") and not type(value).__module__.startswith(("numpy", "array")):
            raise pickle.PicklingError
        return None

    def restore(self, seed):
        seeds, parts = random.Random(seed), {}
        for key, value in self.shared.items():
            make = fresh_generator(value)
            parts[key] = make(seeds.getrandbits(32)) if make else value
        if self.data is None:
            return copy.deepcopy(self.env, parts)
        unpickler = pickle.Unpickler(io.BytesIO(self.data))
        unpickler.persistent_load = parts.__getitem__
        return unpickler.load()


def make_environment():
    module, _, factory = NAME.rpartition(":")
    sys.path.insert(0, os.getcwd())
    try:
        source = importlib.import_module(module or "gymnasium")
    except ModuleNotFoundError as error:
        raise Unusable("%s, in the working directory or on PYTHONPATH of %s." % (error, sys.executable)) from None
    # A factory that draws its instance at random must draw the same one in every run.
    seed_globals(0)
    if module:
        if not callable(getattr(source, factory, None)):
            raise Unusable("the module %s has no function or class %s." % (module, factory))
        return getattr(source, factory)()
    try:
        return source.make(NAME, disable_env_checker=True)
    except source.error.Error as error:
        raise Unusable(str(error)) from None


class Server:
    """Each slot holds a copy of the environment, its packed observation, and whether its episode has ended."""

    def open(self, _):
        self.original = env = make_environment()
        actions = getattr(env, "action_space", None)
        if not is_discrete(actions):
            raise Unusable("its actions must be Discrete, not continuous or compound, but action_space is %.200r." % (actions,))
        self.first_action = int(getattr(actions, "start", None) or 0)
        sizes, self.pack = describe(getattr(env, "observation_space", None))
        self.width = None if sizes is None else 4 * len(sizes)
        parameters = inspect.signature(env.reset).parameters.values()
        self.takes_seed = any(each.name == "seed" or each.kind == each.VAR_KEYWORD for each in parameters)
        self.envs, self.seen, self.ended, self.saved = {0: env}, {}, {}, {}
        return array("i", [int(actions.n), len(sizes or [])] + (sizes or [])).tobytes()

    def probe(self, _):
        try:
            self.template = copy.deepcopy(self.original)
            return bytes([self.template is not self.original])
        except Exception:
            return b"\0"

    def start(self, slots, seeds, seed):
        seed_globals(seed)
        for slot, own in zip(slots, seeds):
            if slot not in self.envs:
                self.envs[slot] = self.new_copy(slot)
            result = self.envs[slot].reset(seed=own) if self.takes_seed else self.envs[slot].reset()
            if not (isinstance(result, (tuple, list)) and len(result) == 2 and isinstance(result[1], (dict, type(None)))):
                raise Unusable("reset must return (observation, info), but returned %.80r." % (result,))
            self.seen[slot], self.ended[slot] = self.pack(result[0]), False
        return self.reply(slots, [0] * len(slots))

    def new_copy(self, slot):
        # Copies that ignore reset's seed would otherwise all play the same episode.
        try:
            return Snapshot(self.template).restore(slot)
        except Exception:
            return copy.deepcopy(self.template)

    def step(self, slots, actions, _):
        envs, seen, ended, packed, first, rewards = self.envs, self.seen, self.ended, self.pack, self.first_action, []
        for slot, action in zip(slots, actions):
            if ended[slot]:
                rewards.append(0)
                continue
            result = envs[slot].step(action + first)
            if len(result) != 5:
                raise Unusable("step must return (observation, reward, terminated, truncated, info), but returned %d values." % len(result))
            seen[slot], ended[slot] = packed(result[0]), result[2] or result[3]
            rewards.append(result[1])
        return self.reply(slots, rewards)

    def save(self, arguments):
        slot, handle = arguments
        try:
            self.saved[handle] = Snapshot(self.envs[slot]), self.seen[slot], self.ended[slot]
        except Exception as error:
            raise Unusable("it cannot be copied (%s), so it has no resets. Use PCE, which needs none." % error) from None
        return b""

    def restore(self, slots, handles, seed):
        snapshot, self.seen[slots[0]], self.ended[slots[0]] = self.saved[handles[0]]
        seed_globals(seed)
        self.envs[slots[0]] = snapshot.restore(seed + 1)
        return self.reply(slots, [0])

    def forget(self, handles):
        self.saved.pop(handles[0], None)
        return b""

    def close(self, _):
        getattr(getattr(self, "original", None), "close", lambda: None)()
        return b""

    def reply(self, slots, rewards):
        rows = [self.seen[slot] for slot in slots]
        self.width = len(rows[0]) if self.width is None else self.width
        for width in set(map(len, rows)) - {self.width}:
            raise Unusable("an observation has dimension %d, but its space or earlier ones have %d." % (width // 4, self.width // 4))
        return array("d", rewards).tobytes() + b"".join(rows)


def by_slot(method):
    """Splits the arguments into slots, one number for each slot, and a seed."""
    return lambda numbers: method(numbers[:len(numbers) // 2], numbers[len(numbers) // 2:-1], numbers[-1])


def main():
    faulthandler.enable()
    watcher = watch_parent()
    if os.name == "nt":
        requests = open(ADDRESS, "r+b", buffering=0)
        send, requests = requests.write, io.BufferedReader(requests)
    else:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(ADDRESS)
        send, requests = connection.sendall, connection.makefile("rb")
    server = Server()
    table = [server.open, server.probe, by_slot(server.start), by_slot(server.step), server.save, by_slot(server.restore), server.forget, server.close]
    kind = 0
    while table[kind] != server.close:
        header = requests.read(8)
        if len(header) < 8:
            return
        kind, count = struct.unpack("<ii", header)
        try:
            status, reply = 0, table[kind](array("i", requests.read(4 * count)))
        except Unusable as error:
            status, reply = 2, str(error).encode(errors="replace")
        except Exception:
            status, reply = 1, ("Python raised an exception.\n" + traceback.format_exc()).encode(errors="replace")
        send(struct.pack("<ii", status, len(reply)) + reply)
    if watcher:
        # Reap the watcher, and ask whatever else the environment started to stop.
        os.kill(watcher, signal.SIGKILL)
        os.waitpid(watcher, 0)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        os.killpg(0, signal.SIGTERM)


main()
