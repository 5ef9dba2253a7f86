"""The errors that gravexp raises on purpose."""

OUT_OF_MEMORY = (
    "There is not enough memory. Make the problem smaller, with fewer cells or stations, or run "
    "fewer trials at once with workers=1."
)


class GravexpError(Exception):
    """Something failed; the message says what, in words meant for the user."""


class InputError(GravexpError, ValueError):
    """A file, setting or argument is wrong. The message names the cause and the remedy."""
