"""The errors that gravexp raises on purpose."""


class GravexpError(Exception):
    """Something failed; the message says what, in words meant for the user."""


class InputError(GravexpError, ValueError):
    """A file, setting or argument is wrong. The message names the cause and the remedy."""
