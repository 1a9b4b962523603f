"""`bench`, `check`, `stats`, `tune` and `optimize_files` in one process."""

import json
import subprocess
import sys

import pandas as pd
import pytest
from conftest import EXAMPLES, TOP, command, shader, without_times

import planish

TABLES = ("shaders", "repeats", "passes", "rules", "ratios")


def test_bench_has_the_rows_of_the_command(corpus, tmp_path):
    flags = ["-O", "-Os", "--ablate", "cse", "--seed", 5, "--peer", "spirv-opt"]
    command("bench", corpus, *flags, "--json", tmp_path / "r.json", "--tidy", tmp_path / "tidy")
    report = planish.bench(
        corpus, ["O", "Os"], ablate="cse", seed=5, peers="spirv-opt", per_pass=True
    )
    saved = planish.Report.load(tmp_path / "r.json")
    for table in TABLES:
        assert without_times(report.rows(table)) == without_times(saved.rows(table))
        frame, written = (
            pd.DataFrame(report.rows(table)),
            pd.read_csv(tmp_path / "tidy" / f"{table}.csv"),
        )
        assert (list(frame.columns), len(frame)) == (list(written.columns), len(written))
    assert len(report.rows("repeats")) == 12 * 4 * 3
    assert "O without cse / O" in str(report)
    assert "O without cse" in report.chart("bytes")


def test_the_results_of_each_format_open():
    for version in (1, 2):
        report = planish.Report.load(TOP / "driver" / "tests" / "formats" / f"bench-{version}.json")
        assert report.header()["format"] == version
        assert len({row["shader"] for row in report.rows()}) == 12


def test_bench_warns_of_a_baseline_that_differs(corpus, tmp_path):
    planish.bench(corpus).write_json(tmp_path / "old.json")
    (corpus / "0" / "s0.wgsl").write_text(shader(1, "cos"))
    with pytest.warns(planish.ShaderWarning) as seen:
        report = planish.bench(corpus, baseline=tmp_path / "old.json", strip_debug=True)
    assert "strip debug" in str(seen[0].message)
    assert [message["shader"] for message in report.messages] == ["0/s0.wgsl"]
    ratios = pd.DataFrame(report.rows("ratios")).set_index("metric")
    assert list(ratios.loc["bytes", ["reference", "shaders", "verdict"]]) == [
        "O (saved)",
        12,
        "lower",
    ]


def test_what_was_not_measured_is_an_error(corpus):
    report = planish.bench(corpus, repeats=1)
    with pytest.raises(planish.Error, match="per_pass"):
        report.rows("passes")
    with pytest.raises(planish.Error, match="no ratio of estimated cycles"):
        report.chart("cycles")
    for arguments in ({"repeats": 0}, {"pipelines": []}, {"ablate": "hoist"}, {"baseline": corpus}):
        with pytest.raises(planish.Error):
            planish.bench(corpus, **arguments)


def test_a_bad_file_fails_alone(corpus):
    (corpus / "bad.spv").write_text("no")
    with pytest.warns(planish.ShaderWarning, match="bad.spv"):
        checks = pd.DataFrame(planish.check(corpus, "Os"))
    assert checks.verdict.value_counts().to_dict() == {"passed": 12, "failed": 1}
    assert checks.dropna(subset="error").shader.tolist() == ["bad.spv"]
    with pytest.warns(planish.ShaderWarning, match="bad.spv"):
        assert planish.bench(corpus).header()["unread"] == 1
    with pytest.warns(planish.ShaderWarning, match="holds no shader"):
        assert len(planish.check(TOP / "scripts")) == 1


def test_stats_has_the_figures_of_the_command(corpus):
    for pipeline, flags in ((None, []), ("O3", ["-O3"])):
        expected = json.loads(command("stats", corpus, "--json", "-", *flags))["shaders"]
        frame = pd.DataFrame(planish.stats(corpus, pipeline))
        assert frame.cycles.tolist() == [row["estimate"]["cycles"] for row in expected]


def test_optimize_files_writes_what_the_command_does(corpus, tmp_path):
    command("opt", corpus, "-Os", "-o", tmp_path / "theirs")
    rows = planish.optimize_files(corpus, tmp_path / "ours", "Os")
    assert len(rows) == 12
    for row in rows:
        expected = (tmp_path / "theirs" / f"{row['shader']}.spv").read_bytes()
        assert (tmp_path / "ours" / f"{row['shader']}.spv").read_bytes() == expected
        assert row["bytes"] == len(expected)


def test_optimize_files_loses_no_input_and_no_output(corpus, tmp_path):
    for output in (corpus, corpus / "out", tmp_path):
        with pytest.raises(planish.Error, match="folder of their own"):
            planish.optimize_files(corpus, output)
    (corpus / "0" / "s0.wgsl.spv").write_bytes(planish.optimize(shader(9)))
    (tmp_path / "out" / "1").mkdir(parents=True)
    (tmp_path / "out" / "1" / "s1.wgsl.spv").symlink_to(corpus / "1" / "s1.wgsl")
    with pytest.warns(planish.ShaderWarning, match="another input has the output.*1 more"):
        rows = planish.optimize_files(corpus, tmp_path / "out")
    assert [row["shader"] for row in rows if row["error"]] == ["0/s0.wgsl", "1/s1.wgsl"]
    assert (corpus / "1" / "s1.wgsl").read_text() == shader(2)


def test_tune_finds_what_the_command_does_and_resumes_its_log(corpus, tmp_path):
    flags = [
        "--passes",
        "inline",
        "--search",
        "genetic",
        "--seed",
        2,
        "--budget",
        "10m",
        "--no-fast-math",
    ]
    expected = command("tune", corpus, *flags, "--candidates", 40, "-o", "-").decode()
    log = tmp_path / "log.jsonl"
    command("tune", corpus, *flags, "--candidates", 25, "-o", "-", "--log", log)
    tuned = planish.tune(
        corpus,
        "inline",
        search="genetic",
        seed=2,
        budget=600,
        candidates=40,
        fast_math=False,
        log=log,
        resume=True,
    )
    assert tuned.config == expected
    assert tuned.held_out_ratio == tuned.held_out_size < 1
    assert pd.read_json(log, lines=True).candidate.dropna().tolist() == list(range(1, 41))


def test_tune_takes_the_goals_of_a_gpu_and_of_a_command(corpus):
    arguments = {"candidates": 3, "sample": 3, "budget": 600}
    assert "cycles" in planish.tune(corpus, "inline", goal="cycles", **arguments).summary
    by_command = planish.tune(corpus, "inline", goal_command="stat -c %s", **arguments)
    assert by_command.held_out_ratio == by_command.held_out_size
    with pytest.raises(planish.Error, match="at least two"), pytest.warns(match="printed `hello"):
        planish.tune(corpus, goal_command="echo hello", **arguments)


def test_an_exception_ends_a_search(corpus):
    class Interrupted(planish.Threads):
        def map(self, *arguments):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        planish.tune(corpus, runner=Interrupted())


def test_the_experiment_of_the_docs_runs(tmp_path):
    script = [sys.executable, EXAMPLES / "ablation.py", EXAMPLES, "--output", tmp_path]
    printed = subprocess.run(script, check=True, capture_output=True, text=True).stdout
    assert "| `promote` |" in printed
    page = (tmp_path / "ablation.html").read_text()
    assert "O without cse" in page
    assert "95% intervals" in page
    assert "O without promote" in (tmp_path / "ablation.svg").read_text()
