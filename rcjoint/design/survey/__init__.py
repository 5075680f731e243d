"""Reads from the general parts of a structure what an engineer would read from its drawings. N, mm, MPa."""


class NotApplicableError(Exception):
    """The model lacks something that a method needs. The message says what."""
