"""A table of the median of some metrics for each run of a sweep, by the keys that were swept.

python reports/sweep_table.py [RUN]
"""

import sys
from pathlib import Path

import pandas as pd

import gravexp

METRICS = ["supports", "best_misfit", "iou"]

chosen = gravexp.open_run(*sys.argv[1:]).info
if chosen.sweep_id is None:
    sys.exit(f"Run {chosen.id} is not part of a sweep.")
runs = [run for run in gravexp.list_runs() if run.info.sweep_id == chosen.sweep_id]
table = pd.DataFrame(
    run.info.swept | run.metrics().filter(METRICS).median().to_dict() for run in runs
)

folder = Path("reports", "custom")
folder.mkdir(parents=True, exist_ok=True)
table.to_csv(folder / "sweep.csv", index=False)
print(table.to_string(index=False))
