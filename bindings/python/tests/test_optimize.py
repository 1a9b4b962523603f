import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, TOP, command, in_new_process, shader, shipped_plugin

import planish


def test_the_package_is_the_installed_wheel():
    assert Path(planish.__file__).is_relative_to(sys.prefix)
    assert not Path.cwd().is_relative_to(TOP)
    assert ".abi3." in planish._native.__file__
    for name in ("py.typed", "_native.pyi"):
        assert Path(planish.__file__).with_name(name).exists()
    assert command("--version").split()[1].decode() == planish.__version__


@pytest.mark.parametrize(
    "name", ["rings.wgsl", "raymarch.frag", "prefix_sum.comp", "tonemap.frag.hlsl"]
)
@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({}, []),
        ({"pipeline": "Os", "strip_debug": True}, ["-Os", "--strip-debug"]),
        (
            {"pipeline": "without<cse>(O3)", "fast_math": False},
            ["--passes", "without<cse>(O3)", "--no-fast-math"],
        ),
        ({"target": "scalar", "emit": "ir"}, ["--target", "scalar", "--emit", "ir"]),
        (
            {"target_env": "vulkan1.3", "disable_rules": ["extract"]},
            ["--target-env", "vulkan1.3", "--disable-rules", "extract"],
        ),
    ],
)
def test_the_bytes_are_those_of_the_command(name, arguments, flags):
    path = EXAMPLES / name
    expected = command("opt", path, "-o", "-", *flags)
    assert planish.optimize(path.read_bytes(), path=path, **arguments) == expected


def test_constants_uniforms_and_macros_are_those_of_the_command(tmp_path):
    path = tmp_path / "a.frag"
    path.write_text("""#version 450
        layout(constant_id = 3) const bool bright = false;
        layout(binding = 0) uniform Settings { vec3 tint; };
        layout(location = 0) out vec3 colour;
        void main() { colour = bright ? tint * GAIN : tint; }""")
    expected = command(
        "opt", path, "-o", "-", "--spec", "3=true", "--uniform", "tint=1,0.5,0", "-DGAIN=2.5"
    )
    options = {
        "spec": {3: True},
        "uniforms": {"tint": np.array([1, 0.5, 0])},
        "defines": {"GAIN": 2.5},
    }
    assert planish.optimize(path.read_text(), path=path, **options) == expected
    module = planish.Module.read(path.read_text(), path=path, **options)
    pickled = pickle.loads(pickle.dumps(module))
    for each in (module, pickled):
        each.run("O")
        assert each.to_spirv() == expected


def test_a_config_names_pipelines_and_an_option_overrides_it(tmp_path):
    config = tmp_path / "lab.toml"
    config.write_text('fast-math = false\n[pipelines]\ntidy = "promote,fold,dce"\n', "utf-8-sig")
    exact = planish.optimize(shader(2), "promote,fold,dce", fast_math=False)
    assert planish.optimize(shader(2), config=config) == exact
    assert planish.optimize(shader(2), "tidy", config=config, fast_math=True) != exact


def test_any_kind_of_bytes_is_taken():
    spirv = planish.optimize(shader(1), "")
    for data in (bytearray(spirv), memoryview(spirv), np.frombuffer(spirv, np.uint32)):
        assert planish.optimize(data) == planish.optimize(spirv)


def test_an_error_keeps_its_message_and_pickles():
    with pytest.raises(planish.Error, match="there is no pass `csee`") as raised:
        planish.optimize(shader(1), "csee")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (str(error), error.kind) == (str(raised.value), "bad-pipeline")
    assert "`cse`" in error.help
    for data in (b"", b"\x03\x02\x23\x07", planish.optimize(shader(1))[:-8], "fn main( {"):
        with pytest.raises(planish.Error):
            planish.optimize(data)


def test_a_wrong_argument_is_refused():
    for arguments in ({"fastmath": False}, {"fast_math": "no"}, {"pipeline": 3}):
        with pytest.raises(TypeError):
            planish.optimize(shader(1), **arguments)
    for data in (EXAMPLES / "rings.wgsl", 4, None):
        with pytest.raises(TypeError):
            planish.optimize(data)


def test_a_warning_is_one_of_pythons():
    with pytest.warns(planish.ShaderWarning, match="no specialization constant `7`") as seen:
        planish.optimize(shader(1), spec={7: 1})
    assert seen[0].filename == __file__


def test_passes_rules_pipelines_and_targets_are_listed():
    passes = pd.DataFrame(planish.passes()).set_index("name")
    assert passes.is_optimization["cse"]
    assert not passes.is_optimization["require-target"]
    assert any(option.startswith("max=") for option in passes.options["unroll"])
    assert planish.Rule(name="copy", pass_name="fold", needs_fast_math=False) in planish.rules()
    assert "inline" in planish.pipelines()["O"]
    assert "flat" in planish.targets()


def test_a_plugin_adds_passes_and_its_faults_are_exceptions(tmp_path):
    (tmp_path / "a.wgsl").write_text(shader(1))
    script = f"""
import shutil, planish, pytest
with pytest.raises(planish.Error, match="cannot load the plugin"):
    planish.load_plugin("a.wgsl")
planish.load_plugin({str(shipped_plugin("samples"))!r})
planish.load_plugin(shutil.copy(planish.plugins()[0], "copy.so"))
assert len(planish.plugins()) == 1
assert any(it.name == "sample-guard" and it.plugin for it in planish.passes())

module = planish.Module.read(open("a.wgsl").read())
before = module.text()
with pytest.raises(planish.Error, match="sample-panic"):
    module.run("O,sample-panic")
assert module.text() == before
assert module.run("sample-guard")
[row] = planish.check("a.wgsl", "promote,sample-swap")
print(row["verdict"], row["culprit"])
"""
    assert in_new_process(script, tmp_path).split() == ["differed", "sample-swap"]


def test_the_search_path_is_loaded_as_the_command_loads_it(tmp_path):
    script = "import planish; print('dataflow' in planish.targets())"
    assert (
        in_new_process(script, tmp_path, PLANISH_PLUGIN_PATH=shipped_plugin("dataflow")) == "True\n"
    )
