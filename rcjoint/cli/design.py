"""`rcjoint design`."""

import json

from rcjoint.cli import console
from rcjoint.cli.options import JsonOption, ModelArgument, SetOption, load_model


def design(model: ModelArgument, settings: SetOption = None, as_json: JsonOption = False) -> None:
    """Check the column and the joint by hand formulas and historical codes, without meshing."""
    from rcjoint.design import design_checks
    from rcjoint.design.text import describe

    checks = design_checks(load_model(model, settings))
    if as_json:
        print(json.dumps(checks.to_dict(), indent=2, allow_nan=False))
    else:
        console.out.print(describe(checks))
