"""Limits on the size of a job, far above real use. They turn a slip of the pen into a message.

Each is raised by an environment variable, such as RCJOINT_MAX_BRICKS, and never by a model file.
"""

import os

from rcjoint.support.errors import InputError

DEFAULTS = {
    "bricks": 200_000,
    "segments": 1_000_000,
    "steps": 100_000,
    "variants": 10_000,
    "file_size": 20_000_000,
    "mesh_file_size": 200_000_000,
    "nesting": 32,
}


def variable(name: str) -> str:
    """The environment variable that sets a limit."""
    return f"RCJOINT_MAX_{name.upper()}"


def limit(name: str) -> int:
    """The limit in force."""
    text = os.environ.get(variable(name), "").strip()
    try:
        return int(float(text)) if text else DEFAULTS[name]
    except (ValueError, OverflowError):
        raise InputError(f"{variable(name)} is {text!r}; set it to a number or unset it.") from None


def remedy(name: str) -> str:
    """Says how to raise a limit."""
    return f"If you mean it, set the environment variable {variable(name)} to a larger number."


def excess(name: str, count: float, what: str) -> str | None:
    """The message for a count past its limit. `what` opens it, as in "mesh.size: the number of bricks"."""
    most = limit(name)
    if count <= most:
        return None
    amount = f"{count:,.0f}" if count < 1e15 else f"{count:.2g}"
    return f"{what} is {amount}, above the limit of {most:,}. {remedy(name)}"


def require(name: str, count: float, what: str) -> None:
    """Refuse a count past its limit, with the message of `excess`."""
    if message := excess(name, count, what):
        raise InputError(message)
