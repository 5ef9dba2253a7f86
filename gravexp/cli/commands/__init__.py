"""The commands: each module declares the arguments of a few, and says what they do.

A command imports what it needs when it is called, so that `--help` and `ls` start quickly.
"""

from gravexp.cli.commands import completing, managing, reading, starting, surveys, writing

GROUPS = (starting, surveys, reading, writing, managing, completing)
