"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, line or key, and the remedy."""
