"""`scripts/test-python` runs these on the installed wheel."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).parents[3]
EXAMPLES = TOP / "examples"
BUILD = Path(os.environ.get("PLANISH_BUILD", TOP / "target" / "debug"))


def shader(steps, function="sin"):
    """WGSL with a call, a branch, a loop, products to fold and a sum to share."""
    body = f"    x = {function}(x * 1.0) + scale(gain) * (gain + x) - (gain + x);\n" * steps
    return f"""fn scale(x: f32) -> f32 {{ return x * 2.0 * 3.0; }}
@fragment fn main(@location(0) gain: f32) -> @location(0) f32 {{
    var x = gain;
{body}
    if gain > 0.5 {{ x = sqrt(abs(x)); }}
    for (var i = 0; i < 9; i++) {{ x = x * 0.5 + gain; }}
    return x;
}}"""


def write_corpus(folder, count):
    for index in range(count):
        path = folder / str(index % 2) / f"s{index}.wgsl"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(shader(index + 1))
    return folder


@pytest.fixture
def corpus(tmp_path):
    return write_corpus(tmp_path / "in", 12)


def command(*arguments):
    """The standard output of the `planish` command."""
    done = subprocess.run([BUILD / "planish", *map(str, arguments)], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def shipped_plugin(name):
    return BUILD / "deps" / f"libplanish_{name}.so"


def in_new_process(script, folder, **variables):
    """For what loads a plugin, which stays for the life of its process. Returns what it prints."""
    path = folder / "script.py"
    path.write_text(script)
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    done = subprocess.run(
        [sys.executable, path],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def without_times(rows):
    """The rows in a fixed order, without what a clock has decided."""
    kept = [{key: cell for key, cell in row.items() if "seconds" not in key} for row in rows]
    return sorted((row for row in kept if row.get("metric") != "time"), key=repr)
