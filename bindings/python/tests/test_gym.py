import warnings

import gymnasium
import pytest
from conftest import shader
from gymnasium.utils.env_checker import check_env

import planish
from planish.gym import PassOrderEnv


@pytest.mark.parametrize("reward", ["size", "cost", "cycles"])
def test_gymnasiums_checker_has_nothing_to_say(corpus, reward):
    env = gymnasium.make("planish/PassOrder-v0", shaders=corpus, reward=reward)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(env.unwrapped)
    env.close()


def test_the_return_of_an_episode_is_what_it_has_saved(corpus):
    env = PassOrderEnv(corpus, passes=["inline", "promote", "repeat(fold,cse,dce)"], max_steps=4)
    _, info = env.reset(options={"shader": "1/s3.wgsl"})
    steps = [env.step(action) for action in (0, 1, 2, 2)]
    optimized = planish.optimize(shader(4), "inline,promote,repeat(fold,cse,dce)")
    assert env.module.to_spirv() == optimized
    assert sum(step[1] for step in steps) == pytest.approx(1 - len(optimized) / info["size"])
    assert [step[3] for step in steps] == [False, False, False, True]
    assert steps[3][4] == {"changed": False, "size": len(optimized)}


def test_the_seed_draws_the_shader(corpus):
    env = PassOrderEnv(corpus)
    drawn = [env.reset(seed=seed)[1]["shader"] for seed in (1, 2, 3, 4, 1)]
    assert drawn[0] == drawn[4]
    assert len(set(drawn)) > 1


def test_a_pass_that_fails_changes_nothing(corpus):
    env = PassOrderEnv(corpus, passes=["inline,require-flat"], target="flat")
    before, _ = env.reset(seed=0)
    after, reward, _, _, info = env.step(0)
    assert (after == before).all()
    assert reward == 0
    assert info["error"]


def test_a_wrong_set_up_is_refused_at_once(corpus):
    with pytest.raises(planish.Error, match="no pass `csee`"):
        PassOrderEnv(corpus, passes=["csee"])
    with pytest.raises(planish.Error, match="cannot read"):
        PassOrderEnv(corpus / "missing.wgsl")
    with pytest.raises(ValueError, match="no action"):
        PassOrderEnv(corpus).step(-1)


def test_it_runs_in_other_processes(corpus):
    envs = gymnasium.make_vec(
        "planish/PassOrder-v0", 2, "async", vector_kwargs={"context": "spawn"}, shaders=corpus
    )
    envs.reset(seed=0)
    observations, *_ = envs.step(envs.action_space.sample())
    envs.close()
    assert observations.shape == (2, len(planish.FEATURE_NAMES))
