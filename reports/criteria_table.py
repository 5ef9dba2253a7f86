"""A table of how close each criterion's pick came to the truth, for a synthetic run.

python reports/criteria_table.py [RUN]
"""

import sys
from pathlib import Path

import gravexp

run = gravexp.open_run(*sys.argv[1:])
iou = run.picks().pivot(index="trial", columns="criterion", values="iou")

table = iou.agg(["mean", "min", "max"]).T.sort_values("mean", ascending=False)
table["share_best"] = iou.eq(iou.max(axis=1), axis=0).mean()

folder = Path("reports", "custom")
folder.mkdir(parents=True, exist_ok=True)
table.to_csv(folder / "criteria.csv")
print(table.round(3).to_string())
