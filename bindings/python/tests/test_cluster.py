"""Every cluster here is on the loopback address."""

import gc
import json
import os
import re
import signal
import subprocess
from pathlib import Path

import psutil
import pytest
from conftest import TOP, in_new_process, shader, without_times, write_corpus

import planish
import planish.cluster

TABLES = ("shaders", "repeats", "passes", "rules", "ratios")
BENCH = {"pipelines": ["O", "Os"], "ablate": "cse", "repeats": 2, "per_pass": True}


@pytest.fixture(scope="module")
def cluster():
    with planish.cluster.Cluster(workers=2) as started:
        yield started


def worker_pids(cluster):
    cluster.client.wait_for_workers(2, timeout=300)
    return set(cluster.client.run(os.getpid).values())


def assert_same_report(report, expected):
    for table in TABLES:
        assert without_times(report.rows(table)) == without_times(expected.rows(table))
    totals = [
        [
            (it["name"], it["shaders"], it["output"], it["stages"])
            for it in each.header()["pipelines"]
        ]
        for each in (report, expected)
    ]
    assert totals[0] == totals[1]


def test_a_local_cluster_listens_only_on_loopback(cluster):
    assert len(worker_pids(cluster) - {os.getpid()}) == 2
    processes = [psutil.Process(), *map(psutil.Process, worker_pids(cluster))]
    sockets = [
        it for process in processes for it in process.net_connections() if it.status == "LISTEN"
    ]
    assert {it.laddr.ip for it in sockets} == {"127.0.0.1"}


def test_bench_and_check_have_the_rows_of_one_process(cluster, corpus):
    (corpus / "bad.spv").write_text("no")
    (corpus / "gone.spv").symlink_to("nowhere")
    with pytest.warns(planish.ShaderWarning):
        there, here = (
            planish.cluster.bench(corpus, client=cluster.client, **BENCH),
            planish.bench(corpus, **BENCH),
        )
    assert_same_report(there, here)
    assert without_times(there.messages) == without_times(here.messages)
    assert there.header()["unread"] == 2
    with pytest.warns(planish.ShaderWarning):
        there, here = (
            planish.cluster.check(corpus, "Os", client=cluster.client),
            planish.check(corpus, "Os"),
        )
    assert without_times(there) == without_times(here)


def test_optimize_and_tune_give_what_one_process_does(cluster, corpus, tmp_path):
    rows = planish.cluster.optimize(corpus, tmp_path / "out", "Os", client=cluster.client)
    assert len(rows) == 12
    for row in rows:
        expected = planish.optimize((corpus / row["shader"]).read_bytes(), "Os", path=row["shader"])
        assert Path(row["output"]).read_bytes() == expected

    search = {"candidates": 8, "budget": 600, "seed": 1, "fast_math": False}
    there = planish.cluster.tune(corpus, "inline", client=cluster.client, **search)
    here = planish.tune(corpus, "inline", **search)
    assert there == here


def test_the_client_does_not_keep_the_shaders_that_it_has_sent(cluster, tmp_path):
    (tmp_path / "in").mkdir()
    spirv = planish.optimize(shader(1))
    for index in range(3000):
        (tmp_path / "in" / f"{index}.spv").write_bytes(spirv)
    assert len(planish.optimize_files(tmp_path / "in", tmp_path / "out", runner=cluster)) == 3000
    gc.collect()
    held = {it.name for it in gc.get_objects() if isinstance(it, planish._shaders.Shader)}
    # Dask may hold the last dozen batches or so, which have up to 128 shaders each.
    assert len(held) < 2000


def test_a_wrong_set_up_raises_its_error(cluster, corpus):
    with pytest.raises(planish.Error, match="no pass `csee`") as raised:
        planish.check(corpus, "csee", runner=cluster)
    assert raised.value.kind == "bad-pipeline"


def test_a_worker_that_is_killed_midway_changes_no_row(cluster, tmp_path):
    corpus = write_corpus(tmp_path / "in", 40)
    before = worker_pids(cluster)

    class Killing(planish.cluster.Cluster):
        def map(self, *arguments):
            for count, batch in enumerate(super().map(*arguments)):
                if count == 3:
                    os.kill(min(before), signal.SIGKILL)
                yield batch

    report = planish.bench(corpus, runner=Killing(cluster.client), **BENCH)
    assert_same_report(report, planish.bench(corpus, **BENCH))
    assert min(before) not in worker_pids(cluster)


def test_plugins_are_sent_and_a_shader_that_kills_its_worker_fails_alone(tmp_path):
    corpus = write_corpus(tmp_path / "in", 30)
    (corpus / "0" / "s8.wgsl").write_text(shader(2, "tan"))
    headers = TOP / "plugins" / "abi" / "include"
    source = Path(__file__).with_name("deadly.c")
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-I", headers, source, "-o", tmp_path / "deadly.so"], check=True
    )
    script = """
import json, os, planish, planish.cluster

if __name__ == "__main__":
    planish.load_plugin("deadly.so")
    os.remove("deadly.so")
    report = planish.cluster.bench("in", "O,deadly")
    with planish.cluster.Cluster(workers=2) as cluster:
        rows = planish.optimize_files("in", "out", "O,deadly", runner=cluster)
    failed = [(row["shader"], row["error"]) for row in rows if row["error"]]
    unread = report.header()["unread"]
    print(json.dumps([list(report.messages), unread, len(report.rows()), failed]))
"""
    messages, unread, measured, failed = json.loads(in_new_process(script, tmp_path))
    died = "the worker died on this shader"
    assert messages == [{"shader": "0/s8.wgsl", "level": "error", "message": died}]
    assert (unread, measured) == (1, 29)
    assert failed == [["0/s8.wgsl", died]]
    assert len(list((tmp_path / "out").rglob("*.spv"))) == 29


def test_the_slurm_example_of_the_docs_makes_a_job_script():
    from dask_jobqueue.slurm import SLURMJob

    docs = (TOP / "docs" / "cluster.md").read_text()
    arguments = re.search(r"SLURMCluster\((.*)\)", docs)[1]
    job = eval(f"SLURMJob('tcp://127.0.0.1:1', {arguments})", {"SLURMJob": SLURMJob})
    assert "--nthreads 1 " in job.job_script()
    assert "--nanny" in job.job_script()
