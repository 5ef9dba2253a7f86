"""Comparing runs, and the criteria within them. Start at `build.py`.

`study` reads the trials and `keys` finds what sets the runs apart. `common` keeps what they have
in common, on which `contest` holds the tests. `findings` and `caveats` put the outcome in words,
and `page` in tables and figures.
"""
