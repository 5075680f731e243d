"""`rcjoint examples`."""

from rcjoint.cli import console


def examples() -> None:
    """List the bundled models and studies."""
    from rcjoint.model import examples as models
    from rcjoint.study import examples as studies

    for heading, bundle in (("Model", models), ("Study", studies)):
        console.print_table((heading, "Title"), [(name, bundle.describe(name)) for name in bundle.names()])
        console.out.print()
    console.out.print(
        "Use a name with `rcjoint run` or `rcjoint study`. To edit a copy: rcjoint new NAME FILE"
    )
