"""The error that bad input raises."""


class InputError(ValueError):
    """Bad input. The message names the place and the cause; commands print it and exit 2."""
