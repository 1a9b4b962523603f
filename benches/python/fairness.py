"""Times three copies of `O` against each other, many times, and counts the false differences."""

import argparse
import statistics
from collections import Counter
from pathlib import Path

import planish


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--device", help="also time the outputs on this Vulkan device")
    arguments = parser.parse_args()

    runs = []
    for seed in range(arguments.runs):
        runner = planish.Threads(arguments.threads)
        report = planish.bench(
            arguments.folder, ["O"] * 3, seed=seed, device=arguments.device, runner=runner
        )
        runs.append(report.rows("ratios"))

    for metric in ("time", "create", "execute") if arguments.device else ("time",):
        by_run = [[row for row in run if row["metric"] == metric] for run in runs]
        ratios = [row["ratio"] for run in by_run for row in run]
        verdicts = Counter(row["verdict"] for run in by_run for row in run)
        different = sum(any(row["verdict"] in ("lower", "higher") for row in run) for run in by_run)
        within = sum(spread([row["ratio"] for row in run]) <= 1.02 for run in by_run)
        mean = statistics.geometric_mean(ratios)
        print(f"{metric}: ratios from {min(ratios):.4f} to {max(ratios):.4f}, mean {mean:.4f}")
        print(
            f"  of {len(runs)} runs, {within} had all three within 2%, and {different} a difference"
        )
        print(f"  verdicts: {dict(verdicts)}")


def spread(ratios: list[float]) -> float:
    """The slowest of the three over the fastest. The first has the ratio 1."""
    return max(1, *ratios) / min(1, *ratios)


if __name__ == "__main__":
    main()
