"""A figure of each trial's interval for the depth to top against the true depth.

python reports/depth_intervals.py [RUN]
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import gravexp

run = gravexp.open_run(*sys.argv[1:])
depths = run.table("intervals").query("quantity == 'top_depth'")
held = depths["truth"].between(depths["low"], depths["high"])

figure = Figure(figsize=(3.5, 3.5), layout="constrained")
axes = figure.subplots()
axes.vlines(depths["truth"], depths["low"], depths["high"], alpha=0.4)
axes.plot(depths["truth"], depths["median"], "o", markersize=3)
axes.axline((depths["truth"].min(),) * 2, slope=1, color="grey", linewidth=0.6)
axes.set(xlabel="True depth to top (m)", ylabel="Estimated depth to top (m)")

folder = Path("reports", "custom")
folder.mkdir(parents=True, exist_ok=True)
figure.savefig(folder / "depth_intervals.pdf")
print(f"{held.sum()} of {len(held)} intervals hold the true depth.")
