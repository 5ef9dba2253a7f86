"""What linking block models gains over solving them apart, on the same truths, noise and starts."""

import argparse

import numpy as np
from scipy.stats import t as student

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial, load_method

KNOWN = "blocks.layers=1 blocks.density=0.1 truth.variation=0"
ONE_AND_MEAN = ("depth_error", "mean_depth_error", "density_error")
JOINT = ("gravity_depth_error", "magnetic_depth_error", "density_error", "susceptibility_error")
CASES = {
    "several_models": ONE_AND_MEAN,
    "several_models truth.levels=near_starts": ONE_AND_MEAN[:1],
    "several_models truth.depth=[300,600]": ONE_AND_MEAN[:1],
    f"several_models {KNOWN}": ONE_AND_MEAN[:1],
    "mixed_parts": ("depth_error", "density_error"),
    "mixed_parts parts.split=strips": ("density_error",),
    f"mixed_parts parts.split=strips {KNOWN}": ("depth_error",),
    "joint_gravmag": JOINT,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="3 trials, not 20")
    parser.add_argument("overrides", nargs="*", default=["survey=profile"])
    options = parser.parse_args()
    count = 3 if options.quick else 20
    print("| case | error | start | apart | linked | linked less apart, 95% |\n" + "|---" * 6 + "|")
    for case, names in CASES.items():
        [run] = compose_runs([*f"experiment={case}".split(), *options.overrides])
        method = load_method(run.settings.method)
        trials = [method.run(Trial(run.settings, number)).metrics for number in range(count)]
        apart = "single_" if case == "joint_gravmag" else "independent_"
        for name in names:
            sides = np.array(
                [[each[side + name] for each in trials] for side in ("start_", apart, "")]
            )
            gaps = sides[2] - sides[1]
            reach = student.ppf(0.975, count - 1) * gaps.std(ddof=1) / np.sqrt(count)
            means = " | ".join(f"{mean:.3g}" for mean in sides.mean(axis=1))
            print(f"| {case} | {name} | {means} | {gaps.mean():+.2g} ± {reach:.2g} |", flush=True)


if __name__ == "__main__":
    main()
