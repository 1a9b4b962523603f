"""Pass ordering as an environment for Gymnasium. It needs the extra `planish[gym]`.

Importing this registers it as `planish/PassOrder-v0`.
"""

from collections.abc import Sequence
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import NDArray

try:
    import gymnasium
except ModuleNotFoundError as error:
    error.add_note("planish.gym needs the package `gymnasium`, which the extra `gym` installs")
    raise

from . import _catalog, _native
from ._errors import Error
from ._gpu import DEFAULT_CHIP, Gpu
from ._module import FEATURE_NAMES, Module
from ._options import Options, as_list
from ._shaders import Paths, Shader, find

Observation = NDArray[np.float32]
Info = dict[str, Any]

# No count reaches this, since an id has 32 bits.
_LARGEST_FEATURE = 2**32


class PassOrderEnv(gymnasium.Env[Observation, np.int64]):
    """An episode is one shader, an action is a pass, and an observation is `Module.features()`.

    The reward of a step is what it has saved, as a share of the unoptimized shader's figure. So the
    return of an episode is 1 minus the ratio of the figure. An episode is truncated after
    `max_steps` passes, and never terminates by itself.

    `shaders` are files and folders. `passes` are the actions, each of which may be any pipeline
    text; by default they are all the optimizations. `reward` is `size` for the bytes of SPIR-V,
    `cost` for `Module.cost()`, or `cycles` for the compiler's estimate on the chip `gpu`.
    """

    metadata: dict[str, Any] = {"render_modes": ["ansi"], "render_fps": 1}  # noqa: RUF012

    # The state of the episode.
    _module: Module
    _first_figure: int
    _figure: int
    _steps: int

    def __init__(
        self,
        shaders: Paths,
        *,
        passes: Sequence[str] | None = None,
        reward: Literal["size", "cost", "cycles"] = "size",
        max_steps: int = 32,
        gpu: str | None = None,
        render_mode: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        if reward not in ("size", "cost", "cycles"):
            raise ValueError(f"the reward must be size, cost or cycles, and not {reward!r}")
        if gpu is not None and reward != "cycles":
            raise ValueError("this reward needs no GPU")
        if render_mode not in (None, "ansi"):
            raise ValueError("the only render mode is ansi")
        if passes is None:
            passes = [known.name for known in _catalog.passes() if known.is_optimization]
        if not passes or max_steps < 1:
            raise ValueError("an episode needs at least one pass and one step")

        self.passes: list[str] = as_list(passes)
        self.action_space = gymnasium.spaces.Discrete(len(self.passes))
        self.observation_space = gymnasium.spaces.Box(
            0, _LARGEST_FEATURE, (len(FEATURE_NAMES),), np.float32
        )
        self.render_mode = render_mode
        self._shaders = list(find(shaders, sort=True))
        self._reward = reward
        self._max_steps = max_steps
        self._options = options
        self._gpu = Gpu(gpu or DEFAULT_CHIP) if reward == "cycles" else None
        self._start(self._shaders[0])
        for text in self.passes:
            self._require_pipeline(text)

    @property
    def module(self) -> Module:
        """The shader as the episode has left it."""
        return self._module

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, Info]:
        """Draws a shader, unless `options` has the name of one as `shader`."""
        super().reset(seed=seed)
        wanted = dict(options or {})
        name = wanted.pop("shader", None)
        if wanted:
            raise ValueError(f"`reset` has no option {', '.join(wanted)}")
        if name is None:
            shader = self._shaders[self.np_random.integers(len(self._shaders))]
        else:
            shader = self._named(name)
        self._start(shader)
        return self._observe(), {"shader": shader.name, self._reward: self._figure}

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, Info]:
        """A pass that fails changes nothing, and its message is the `error` of the info."""
        if not 0 <= action < len(self.passes):
            raise ValueError(f"there is no action {action}")
        before = self._figure
        info: Info = {"changed": False}
        try:
            module = self._module.copy()
            if module.run(self.passes[action]):
                self._figure = self._measure(module)
                self._module = module
                info["changed"] = True
        except Error as error:
            info["error"] = str(error)
        info[self._reward] = self._figure
        self._steps += 1
        reward = (before - self._figure) / max(self._first_figure, 1)
        return self._observe(), reward, False, self._steps >= self._max_steps, info

    def render(self) -> Any:
        """The IR as text, in the mode `ansi`."""
        return self._module.text() if self.render_mode == "ansi" else None

    def close(self) -> None:
        """Ends the process of the GPU's driver."""
        self._gpu = None

    def _named(self, name: str) -> Shader:
        for shader in self._shaders:
            if shader.name == name:
                return shader
        raise ValueError(f"there is no shader `{name}`")

    def _start(self, shader: Shader) -> None:
        try:
            if shader.error is not None:
                raise Error(shader.error, "io")
            module = Module.read(_native.read_file(shader.path), path=shader.path, **self._options)
            figure = self._measure(module)
        except Error as error:
            raise Error(f"{shader.name}: {error}", error.kind, error.help) from None
        self._module = module
        self._first_figure = self._figure = figure
        self._steps = 0

    def _require_pipeline(self, text: str) -> None:
        try:
            self._module.copy().run(text)
        except Error as error:
            if error.kind == "bad-pipeline":
                raise

    def _measure(self, module: Module) -> int:
        if self._reward == "size":
            return len(module.to_spirv())
        if self._reward == "cost":
            return module.cost()
        if self._gpu is None:
            raise RuntimeError("the environment has been closed")
        return self._gpu.estimate(module)["cycles"]

    def _observe(self) -> Observation:
        return self._module.features().astype(np.float32)


gymnasium.register(id="planish/PassOrder-v0", entry_point="planish.gym:PassOrderEnv")
