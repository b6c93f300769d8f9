"""Refusals, and how they quote the user's values."""


class Unusable(Exception):
    """The environment cannot be used as asked; no traceback would help."""


class Unfaithful(Exception):
    """A copy is not to be trusted; the message says why."""


def shown(value: object) -> str:
    """A value on one short line."""
    return " ".join(repr(value).split())[:120]


def described(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:200]
