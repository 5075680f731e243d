"""Python processes that run a module of this rcjoint.

They start afresh, so they need neither `fork` nor a guard in the user's script.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


def module_command(module: str, *arguments: object) -> list[str]:
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def child_environment() -> dict[str, str]:
    """That of this process, in which this rcjoint is found even if it is not installed."""
    search_path = [os.environ.get("PYTHONPATH"), str(Path(__file__).resolve().parents[2])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))}


@contextmanager
def assistant(module: str, *arguments: object, **streams: Any) -> Iterator["subprocess.Popen[bytes] | None"]:
    """A silent process that only saves time, and ends with the block. None if it cannot be started."""
    process = None
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL) | streams
    if sys.executable and not getattr(sys, "frozen", False):  # a frozen program would start itself
        with suppress(OSError):
            process = subprocess.Popen(module_command(module, *arguments), env=child_environment(), **streams)
    try:
        yield process
    finally:
        if process:
            with suppress(OSError), process:  # closes the pipes, and waits
                process.kill()
