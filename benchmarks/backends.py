"""The sparse back ends on the matrix of PEER joint A2, at three sizes. Use an idle Linux or macOS machine.

    python benchmarks/backends.py [--sizes 996 4736 46016] [--backends NAME ...] [--threads 2]

Each is timed in a process of its own, in the few digits that a run mostly asks for and in double precision.
A run makes 25 to 80 substitutions with each factor, more on a finer mesh. The last column adds those up.
"""

import argparse
import json
import pickle
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from timing import LARGE, MEDIUM, PERFECT, Process, Python, on_threads

SIZES = {996: (PERFECT, 25), 4736: (MEDIUM, 40), 46016: (LARGE, 80)}
"""By the number of bricks: the overrides, and the substitutions with one factor."""


class Taken(Exception):
    """Ends a run once its matrix is known."""


def save_matrix(overrides: dict[str, object], file: str) -> None:
    """The first matrix of a run. A direct solver takes as long over a cracked one."""
    import rcjoint
    from rcjoint.model.methods import BACKENDS

    class Taker:
        def __init__(self, upper, positions) -> None:
            self._pattern = upper, positions

        def factorise(self, values, precise) -> None:
            Path(file).write_bytes(pickle.dumps((*self._pattern, values)))
            raise Taken

    with patch.object(BACKENDS, "load", lambda _: Taker), suppress(Taken):
        rcjoint.run(rcjoint.load("peer-a2", overrides))


def least(work: Callable[[], object], seconds: float) -> float:
    """The shortest time of as many calls as fit into `seconds`, and at least two."""
    from rcjoint.support.runtime import threads

    # On one thread, processor time is the same on an idle machine, and is still right on a busy one.
    clock, times = time.process_time if threads() == 1 else time.perf_counter, []
    while len(times) < 2 or sum(times) < seconds:
        began = clock()
        work()
        times.append(clock() - began)
    return min(times)


def time_here(name: str, file: str, precise: bool) -> None:
    """Prints the seconds of factorising and substituting, or null if the library is missing."""
    from rcjoint.model.methods import BACKENDS
    from rcjoint.support.runtime import serial_blas

    upper, positions, values = pickle.loads(Path(file).read_bytes())
    kind, loads = BACKENDS.load(name), values[upper.indptr[:-1]]
    try:
        backend = kind(upper, positions)
    except ImportError:
        return print("null")
    with serial_blas():  # as in a run
        factorise = least(lambda: backend.factorise(values, precise), 0.3)
        print(json.dumps([factorise, least(lambda: backend.solve(loads), 0.1)]))


def apart(threads: int, job: Callable, *arguments: object) -> Process:
    """A child's peak memory includes its parent's, so the parent does none of the work."""
    return Python().call([__file__, "--job", json.dumps([job.__name__, *arguments])], on_threads(threads))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sizes", nargs="+", type=int, choices=SIZES, default=list(SIZES))
    names = ["built-in", "pardiso", "cholmod"]
    parser.add_argument("--backends", nargs="+", choices=[*names, "scipy"], default=names)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--job", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        name, *arguments = json.loads(options.job)
        return globals()[name](*arguments)
    print(f"{'bricks':<25}  factorise, ms  substitute, ms  memory, MB  together, ms")
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "matrix"))
        for bricks in options.sizes:
            overrides, substitutions = SIZES[bricks]
            apart(options.threads, save_matrix, overrides, file)
            for name in options.backends:
                for precise in (False, True) if name in ("built-in", "pardiso") else (True,):
                    process = apart(options.threads, time_here, name, file, precise)
                    label = f"{bricks:>6}  {name:<10}{'double' if precise else 'rough':<7}"
                    if not (times := json.loads(process.output)):
                        print(f"{label}is left out: install the extra of that name")
                        continue
                    factorise, substitute = (1e3 * each for each in times)
                    together = factorise + substitutions * substitute
                    figures = (
                        f"{factorise:>15.1f}{substitute:>16.2f}{process.megabytes:>12.0f}{together:>14.0f}"
                    )
                    print(label + figures, flush=True)


if __name__ == "__main__":
    main()
