"""The errors that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message names the file, the key and the cause, and needs no traceback."""


class ModelWarning(UserWarning):
    """A model can be solved, but something in it may not be what was meant."""
