import copy
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import EXAMPLES, TOP, shader

import planish

SUM_OR_ZERO = """planish 1
fn %f(%c: bool, %x: u32) -> u32 {
  %r: u32 = if %c {
    %sum = iadd %x, 1u
    exit %sum
  } else {
    exit 0u
  }
  return %r
}"""


def features(module):
    return dict(zip(planish.FEATURE_NAMES, module.features().tolist(), strict=True))


def test_run_says_whether_it_has_changed_the_module():
    module = planish.Module.read(shader(2))
    assert module.run("inline")
    assert not module.run("inline")
    assert not module.run("")


def test_steps_give_what_the_whole_pipeline_does():
    module = planish.Module.read(shader(3), strip_debug=True)
    for step in ("inline", "promote", "repeat(fold,cse,dce)"):
        module.run(step)
    whole = planish.optimize(shader(3), "inline,promote,repeat(fold,cse,dce)", strip_debug=True)
    assert module.to_spirv() == whole


@pytest.mark.parametrize("duplicate", [planish.Module.copy, copy.copy, copy.deepcopy])
def test_a_copy_changes_apart(duplicate):
    module = planish.Module.read(shader(2))
    text, cost = module.text(), module.cost()
    other = duplicate(module)
    other.run("O")
    assert (str(module), module.cost()) == (text, cost)
    assert other.cost() < cost


def test_the_features_count_what_their_names_say():
    counts = features(planish.Module.read(SUM_OR_ZERO))
    assert {name: count for name, count in counts.items() if count} == {
        "instructions": 5,
        "functions": 1,
        "blocks": 3,
        "phis": 1,
        "depth": 1,
        "class.arithmetic": 1,
        "class.flow": 4,
        "op.if": 1,
        "op.iadd": 1,
        "op.exit": 2,
        "op.return": 1,
    }
    assert features(planish.Module.read(shader(1)))["loop_depth"] == 1


def test_the_docs_name_the_features_and_the_edges():
    docs = (TOP / "docs" / "python.md").read_text()
    names = [name for name in planish.FEATURE_NAMES if not name.startswith("op.")]
    assert [name for name in (*names, *planish.EDGE_KINDS) if f"`{name}`" not in docs] == []
    assert len(set(planish.FEATURE_NAMES)) == len(planish.FEATURE_NAMES)


def test_the_graph_has_each_kind_of_edge():
    graph = planish.Module.read(SUM_OR_ZERO).graph()
    assert graph.edges.shape == (2, len(graph.kinds))
    ops = np.array(planish.OP_NAMES)[graph.nodes]
    kinds = np.array(planish.EDGE_KINDS)[graph.kinds]
    edges = set(zip(ops[graph.edges[0]], kinds, graph.positions, ops[graph.edges[1]], strict=True))
    assert edges >= {
        ("param", "operand", 0, "iadd"),
        ("constant", "operand", 1, "iadd"),
        ("block", "operand", 2, "if"),
        ("block", "next", 0, "iadd"),
        ("iadd", "next", 0, "exit"),
        ("exit", "jump", 0, "block"),
        ("iadd", "phi", 0, "param"),
        ("if", "merge", 0, "block"),
        ("block", "parameter", 1, "param"),
    }
    # The function, four blocks, three parameters, five instructions and two constants.
    assert len(graph.nodes) == 15


def test_the_graph_has_no_removed_instruction():
    module = planish.Module.read(shader(3))
    module.run("O")
    graph, counts = module.graph(), features(module)
    for op in ("fadd", "load", "call", "loop"):
        assert (graph.nodes == planish.OP_NAMES.index(op)).sum() == counts[f"op.{op}"]
    assert np.array_equal(planish.Module.read(module.text()).graph().edges, graph.edges)


def test_a_pickle_keeps_the_module_and_its_options():
    module = planish.Module.read(shader(2), fast_math=False)
    module.run("inline")
    restored = pickle.loads(pickle.dumps(module))
    assert restored.text() == module.text()
    restored.run("O")
    assert restored.to_spirv() == planish.optimize(shader(2), "inline,O", fast_math=False)


def test_a_pickle_keeps_rich_debug_information(tmp_path):
    spirv = tmp_path / "a.spv"
    subprocess.run(["glslang", "-V", "-gVS", EXAMPLES / "blur.frag", "-o", spirv], check=True)
    restored = pickle.loads(pickle.dumps(planish.Module.read(spirv.read_bytes())))
    assert b"NonSemantic.Shader.DebugInfo" in restored.to_spirv()


def test_a_pickle_of_format_1_opens():
    module = pickle.loads((Path(__file__).parent / "formats" / "module-1.pickle").read_bytes())
    assert features(module)["op.iadd"] == 1
    with pytest.raises(planish.Error, match="of format 2"):
        module.__setstate__((2,))


def test_calls_release_the_gil():
    """With no time slices, this thread gets the GIL only where the other gives it up."""
    module = planish.Module.read(shader(200))
    for call in (
        lambda: module.copy().run("O"),
        module.features,
        module.graph,
        module.to_spirv,
        module.cost,
    ):
        call()
        has_run_beside, seen = threading.Event(), []

        def work(call=call, has_run_beside=has_run_beside, seen=seen):
            for _ in range(20_000):
                call()
                if has_run_beside.is_set():
                    return seen.append(True)

        interval = sys.getswitchinterval()
        sys.setswitchinterval(1000)
        try:
            thread = threading.Thread(target=work)
            thread.start()
            has_run_beside.set()
            thread.join()
        finally:
            sys.setswitchinterval(interval)
        assert seen


def test_threads_can_share_a_module():
    module = planish.Module.read(shader(5))
    with ThreadPoolExecutor(4) as pool:
        changes = list(pool.map(lambda _: (module.run("inline"), module.cost())[0], range(32)))
    assert changes.count(True) == 1


def test_a_gpu_estimates_a_module_as_stats_does(tmp_path):
    (tmp_path / "a.wgsl").write_text(shader(2))
    module = planish.Module.read(shader(2))
    module.run("O")
    [row] = planish.stats(tmp_path, "O", gpu="vega10")
    gpu = pickle.loads(pickle.dumps(planish.Gpu("vega10")))
    assert gpu.name.startswith("vega10")
    assert gpu.estimate(module).items() <= row.items()
    assert row["cycles"] > 0
