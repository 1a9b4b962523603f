"""The peak memory of a Dask client for 10,000 modules and for 100,000, on a local cluster.

The modules are links to the `.spv` files of a folder. The client also holds the scheduler.
"""

import argparse
import itertools
import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import planish
import planish.cluster

SIZES = (10_000, 100_000)


def measure(job: str, corpus: Path) -> tuple[int, float, float]:
    """The shaders that were done, the seconds, and the peak of this process in MiB."""
    start = time.perf_counter()
    with planish.cluster.Cluster(workers=2) as cluster, tempfile.TemporaryDirectory() as output:
        if job == "bench":
            report = planish.bench(corpus, repeats=1, runner=cluster)
            report.write_json(Path(output, "report.json"))
            done = report.header()["pipelines"][0]["shaders"]
        elif job == "check":
            rows = planish.check(corpus, trials=1, search=0, runner=cluster)
            done = sum(row["error"] is None for row in rows)
        else:
            rows = planish.optimize_files(corpus, output, runner=cluster)
            done = sum(row["error"] is None for row in rows)
    peak_kib = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return done, time.perf_counter() - start, peak_kib / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--job", choices=["bench", "check", "optimize"], default="bench")
    arguments = parser.parse_args()

    files = sorted(arguments.folder.resolve().rglob("*.spv"))
    if not files:
        parser.error("the folder holds no .spv file")
    peaks = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as corpus:
            for index, file in zip(range(size), itertools.cycle(files)):
                Path(corpus, f"{index}.spv").symlink_to(file)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                done, seconds, peak = process.submit(measure, arguments.job, Path(corpus)).result()
        print(
            f"{arguments.job}: {done} of {size} in {seconds:.1f} s, with a peak of {peak:.1f} MiB"
        )
        peaks.append(peak)
    print(f"ratio of the peaks: {peaks[1] / peaks[0]:.2f}")


if __name__ == "__main__":
    main()
