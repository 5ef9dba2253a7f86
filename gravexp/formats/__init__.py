"""Survey readers and result writers. Start at `reading.py`.

`recognition.py` turns a file into a `Table` with the readers in `tables` and `grids`; `meaning`
finds its columns' roles and units, and `georeferencing` its place. `output` holds the writers.
"""
