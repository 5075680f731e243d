"""Writes the validation page and its plots: `python -m rcjoint.verification.page --help`."""
