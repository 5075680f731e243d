"""A process that draws cracks.png for `rcjoint run`.

It loads matplotlib, VTK and OpenGL on another core while the model is read and meshed. After the last step it
draws while the run works out its events and curve. If it fails in any way, the run draws the picture itself,
and gives the reason.
"""

import gc
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rcjoint.support.processes import assistant

_PATIENCE = 120
"""Seconds."""


class Painter:
    def __init__(self, process: "subprocess.Popen[bytes] | None") -> None:
        self._process = process

    def begin(self, folder: Path) -> None:
        """Start on the results in a folder."""
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.write(os.fsencode(folder.absolute()) + b"\0")
                self._process.stdin.flush()

    def picture(self) -> bytes | None:
        """Wait for the contents of the file."""
        if self._process:
            with suppress(OSError, subprocess.TimeoutExpired):
                png, _ = self._process.communicate(timeout=_PATIENCE)
                if self._process.returncode == 0 and png.startswith(b"\x89PNG"):
                    return png
        return None


@contextmanager
def start_painter() -> Iterator[Painter]:
    """It ends with the block."""
    with assistant(__name__, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Painter(process)


def _serve() -> None:
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what the libraries print must not get into the picture
    gc.disable()  # the process ends after one picture

    from rcjoint.post import pictures
    from rcjoint.post.drawing.style import FILE_DPI, warm_up_figures
    from rcjoint.post.scenes.offscreen import render_here, warm_up_rendering
    from rcjoint.store.folder import read_results

    warm_up_rendering()
    warm_up_figures()
    request = b""
    while not request.endswith(b"\0"):
        if not (more := os.read(0, 4096)):
            return  # the run has ended without results, or was killed
        request += more
    run = pictures.EvaluatedRun.of(read_results(os.fsdecode(request[:-1])))
    with answer:
        answer.write(pictures.standard_cracks(run, renderer=render_here).png(FILE_DPI))
    os._exit(0)  # the run is waiting, and the libraries take long to tidy up


if __name__ == "__main__":
    _serve()
