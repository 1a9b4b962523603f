"""How many steps of a search Python takes in a second, beside starting spirv-opt for each step.

A step copies the module, runs one pass on the copy and takes its features. The shader is the `.spv`
file of median size in a folder.
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import planish

# Each pass, with the flag of spirv-opt that is nearest to it.
PASSES = {
    "inline": "--inline-entry-points-exhaustive",
    "sroa": "--scalar-replacement",
    "promote": "--ssa-rewrite",
    "fold": "--simplify-instructions",
    "simplify-flow": "--eliminate-dead-branches",
    "cse": "--redundancy-elimination",
    "dce": "--eliminate-dead-code-aggressive",
    "unroll": "--loop-unroll",
}


def seconds_for_each(step: Callable[[str], object], name: str, count: int) -> float:
    start = time.perf_counter()
    for _ in range(count):
        step(name)
    return (time.perf_counter() - start) / count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()

    files = sorted(arguments.folder.rglob("*.spv"), key=lambda path: (path.stat().st_size, path))
    if not files:
        parser.error("the folder holds no .spv file")
    shader = files[len(files) // 2]
    module = planish.Module.read(shader.read_bytes())
    print(f"{shader.relative_to(arguments.folder)}: {shader.stat().st_size} bytes")

    def own_step(name: str) -> object:
        copy = module.copy()
        copy.run(name)
        return copy.features()

    with tempfile.TemporaryDirectory() as folder:

        def peer_step(name: str) -> object:
            flags = [PASSES[name], "--skip-validation", str(shader), "-o", f"{folder}/out.spv"]
            return subprocess.run(["spirv-opt", *flags], check=True, capture_output=True)

        medians = {}
        for name in PASSES:
            rounds = [
                (seconds_for_each(own_step, name, 1000), seconds_for_each(peer_step, name, 10))
                for _ in range(arguments.rounds)
            ]
            medians[name] = [statistics.median(side) for side in zip(*rounds, strict=True)]

    medians["each in turn"] = [
        statistics.mean(side) for side in zip(*medians.values(), strict=True)
    ]
    print(f"{'pass':<14} {'steps/s':>8} {'spirv-opt':>10} {'ratio':>6}")
    for name, (own, peer) in medians.items():
        print(f"{name:<14} {1 / own:>8.0f} {1 / peer:>10.0f} {peer / own:>6.0f}")


if __name__ == "__main__":
    main()
