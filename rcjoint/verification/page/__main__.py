"""The command that regenerates the validation page."""

import argparse
import sys
from pathlib import Path

from rcjoint.support import runtime  # noqa: F401  before NumPy, whose threads it limits
from rcjoint.support.errors import InputError
from rcjoint.verification.bench import Settings
from rcjoint.verification.page.evidence import gather
from rcjoint.verification.page.writing import write_page
from rcjoint.verification.registry import SETS


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m rcjoint.verification.page", description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder of the tables and measured curves")
    parser.add_argument(
        "--cache", type=Path, help="folder that keeps the runs, so that the work can be resumed"
    )
    parser.add_argument("--out", type=Path, default=Path("docs/validation.md"), help="default: %(default)s")
    parser.add_argument("--workers", type=int, help="runs at a time; default: one per core")
    parser.add_argument(
        "--skip", nargs="+", default=[], choices=[*SETS, "columns", "beams"], help="for a draft"
    )
    options = parser.parse_args(arguments)
    try:
        evidence = gather(options.data, Settings(cache=options.cache), options.workers, options.skip)
        write_page(evidence, options.out)
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")
    print(f"Wrote {options.out}", file=sys.stderr)


if __name__ == "__main__":
    main()
