"""Make the sample database of the current format: `python -m tests.store.formats.make`.

A sample is made once, when its format is released, and then never again.
"""

import lzma
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from gravexp.cli import main
from gravexp.store.database import Database
from gravexp.store.records import NewRun
from gravexp.store.schema import FORMAT_VERSION

HERE = Path(__file__).resolve().parent
SURVEY = "x,z,g\n" + "".join(
    f"{x},0,{3e4 / (200**2 + (x - 500) ** 2):.3f}\n" for x in range(0, 1001, 50)
)
PLUGIN = """\
import gravexp, numpy

@gravexp.criterion
def median_gain(outcomes):
    return numpy.median(outcomes.gain, axis=1)
"""
COMMANDS = (
    "run experiment=synthetic solver=montage solver.samples=15 trials=2 name=noise "
    "noise.relative=0.03,0.06 -m",
    "invert profile.csv --density 0.3 --noise 0.03 solver.samples=40 grid.cell=50 name=профиль "
    "tags=[field,paper] criteria.names=[median_gain] --plugin mine.py",
    "rerun 1",
)


def make_sample(sample):
    Path("profile.csv").write_text(SURVEY)
    Path("mine.py").write_text(PLUGIN)
    for command in COMMANDS:
        if main([*command.split(), "report=false", "workers=1"]):
            raise SystemExit(f"gravexp {command} failed")
    with Database() as database:
        first = database.run(1)
        [broken] = database.create_runs([NewRun(first.method, first.config, 2, "broken")])
        database.record_failure(broken, 0, "MemoryError")
    with database.path.open("rb") as source, lzma.open(sample, "xb") as copy:
        shutil.copyfileobj(source, copy)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        make_sample(HERE / f"format_{FORMAT_VERSION}.db.xz")
