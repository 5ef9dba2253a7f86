"""The band of a trial's depths, and how far they are from a truth."""

import numpy as np

from gravexp.arrays import Floats

_FEWEST_DRAWS = 5


def depth_band(depths: Floats, interval: float) -> dict[str, Floats]:
    """Of the `depths` (draws, surfaces, columns); none if they are too few."""
    if len(depths) < _FEWEST_DRAWS:
        return {}
    tail = (1 - interval) / 2
    # Weibull's positions make the band hold a further draw as often as it says, for few draws too.
    low, median, high = np.quantile(depths, [tail, 0.5, 1 - tail], axis=0, method="weibull")
    return {"depth_low": low, "depth_median": median, "depth_high": high}


def relief_errors(depth: Floats, truth: Floats) -> tuple[float, float]:
    """The RMS and the greatest error over the true range, for the worst surface."""
    errors = (depth - truth) / np.maximum(np.ptp(truth, axis=1, keepdims=True), 1.0)
    return float(np.sqrt(np.mean(errors**2, axis=1)).max()), float(np.abs(errors).max())


def depth_metrics(depths: dict[str, Floats], estimate: str) -> dict[str, float]:
    """`estimate` names the depths whose error counts."""
    metrics, truth = {}, depths.get("depth_true")
    if truth is not None:
        errors = relief_errors(depths[estimate], truth)
        metrics["relief_error"], metrics["relief_error_max"] = errors
    if "depth_low" in depths:
        low, high = depths["depth_low"], depths["depth_high"]
        metrics["band_width"] = float(np.mean(high - low))
        if truth is not None and truth.any():
            metrics["band_coverage"] = float(((low <= truth) & (truth <= high))[truth > 0].mean())
    return metrics
