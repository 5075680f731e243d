"""The `rcjoint` command: one file per command, each importing what it needs only when it runs."""

from rcjoint.cli.app import main

__all__ = ["main"]
