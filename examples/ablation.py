"""Leaves each pass out of `-O` in turn, and shows what that costs, with confidence intervals.

It needs the packages `planish` and `pandas`. docs/experiment.md discusses its results.
"""

import argparse
from pathlib import Path

import pandas as pd

import planish

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("shaders", type=Path, help="a folder of shaders")
parser.add_argument("--gpu", help="also ask the compiler of this chip, such as navi21")
parser.add_argument(
    "--output", type=Path, default=Path("out"), help="the folder for the page and the chart"
)
arguments = parser.parse_args()

report = planish.bench(arguments.shaders, "O", ablate="passes", repeats=5, gpu=arguments.gpu)
report.write_html(arguments.output / "ablation.html")
(arguments.output / "ablation.svg").write_text(report.chart("instructions"), "utf-8")

ratios = pd.DataFrame(report.rows("ratios"))
ratios["cell"] = [
    f"{row.ratio:.3f} ({row.low:.3f} to {row.high:.3f}), {row.verdict}"
    for row in ratios.itertuples()
]
metrics = ["instructions", "cycles", "time"] if arguments.gpu else ["instructions", "time"]
table = ratios.pivot(index="without", columns="metric", values="cell")[metrics]
by_size = ratios[ratios.metric == "instructions"].sort_values("ratio", ascending=False)

print("| Without |", " | ".join(metric.capitalize() for metric in metrics), "|")
print("| --- " * (len(metrics) + 1) + "|")
for name in by_size.without:
    print(f"| `{name}` |", " | ".join(table.loc[name]), "|")
