"""With this folder on PYTHONPATH, child processes and Dask workers know the toy method too."""

from pathlib import Path

from gravexp import methods

methods.__path__.append(str(Path(__file__).parents[1]))
