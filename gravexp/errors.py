"""The errors that gravexp raises on purpose, and the care that their messages need."""

import re

OUT_OF_MEMORY = (
    "There is not enough memory. Make the problem smaller, with fewer cells or stations, or run "
    "fewer trials at once with workers=1."
)
_SECRETS = (
    # Up to the word's last @; or across spaces, unless what follows the colon is a port.
    re.compile(r"(://[^:/\s]*:)(?:\S*|(?!\d+[\s/])[^@\n]*)(?=@)"),
    re.compile(r"((?:[?&]\w*password|\bPGPASSWORD)=)[^&\s'\"]*", re.IGNORECASE),
)


class GravexpError(Exception):
    """Something failed; the message says what, in words meant for the user."""


class InputError(GravexpError, ValueError):
    """A file, setting or argument is wrong. The message names the cause and the remedy."""


def hide_passwords(text: str) -> str:
    """Put `***` for the password of every URL in a command or a message."""
    for secret in _SECRETS:
        text = secret.sub(r"\1***", text)
    return text
