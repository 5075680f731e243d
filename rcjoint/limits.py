"""Limits on the size of a job, far above real use. They turn a slip of the pen into a message.

Each is raised by an environment variable, such as RCJOINT_MAX_BRICKS, and never by a model file.
"""

import os

from rcjoint.errors import InputError

DEFAULTS = {
    "bricks": 200_000,
    "segments": 1_000_000,
    "steps": 100_000,
    "variants": 10_000,
    "file_size": 20_000_000,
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


def require(name: str, count: float, what: str) -> None:
    """Refuse a count past its limit. `what` opens the message, as in "mesh.size: the number of bricks"."""
    most = limit(name)
    if not count <= most:
        amount = f"{count:,.0f}" if count < 1e15 else f"{count:.2g}"
        raise InputError(
            f"{what} is {amount}, above the limit of {most:,}. "
            f"If you mean it, set the environment variable {variable(name)} to a larger number."
        )
