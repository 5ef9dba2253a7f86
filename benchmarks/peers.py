"""gravexp beside its peers, on the same inputs in one run, with the ratio for each target."""

import argparse

import criteria
import inversions
import sensitivities
import study

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    inversions.add_arguments(parser)
    arguments = parser.parse_args()
    for title, benchmark in (
        ("3D sensitivities (target: not slower)", sensitivities),
        ("All criteria (target: 3× faster)", criteria),
        ("The criteria study (targets: 15 s; 1.7× on two workers)", study),
    ):
        print(f"\n{title}", flush=True)
        benchmark.report(arguments.quick)
    print("\nInversions (targets: 10× faster and 1.3× the IoU in 2D; 3× and 1.15× in 3D)")
    inversions.report(arguments)
