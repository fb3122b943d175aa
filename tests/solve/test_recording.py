"""A recording holds real steps of its run, in bounded room, and changes no result."""

from unittest.mock import patch

import numpy as np
import pytest

import minimax
from minimax.analysis.repeating import can_be_replayed, recording_of
from minimax.methods.paper.mmc_pso import mmc_pso
from minimax.methods.steps import Step
from minimax.methods.workers import Workers
from minimax.model.recording import MOST_FRAMES, joined_recording
from minimax.solve.recorder import MOST_ROUNDS, Recorder

SMALL = {"samples": 1000, "particles": 3, "iterations": 6, "post_iterations": 5, "effort": "quick"}


def recorded(steps, region="cube:2"):
    recorder = Recorder(minimax.load_region(region), lambda step: np.empty((0, 2)))
    for step in steps:
        recorder.add(step)
    return recorder.finish()


def test_the_frames_are_the_methods_own_steps():
    design = minimax.design("ohio", 4, polish=False, seed=3, **SMALL)
    region = design.region
    with Workers(1) as workers:
        steps = list(mmc_pso(region.space, design.settings, np.random.default_rng(3), workers))
    assert len(design.recording) == len(steps) == 2 + 2 * 6 + 1 + 5
    for frame, step in zip(design.recording, steps, strict=True):
        assert (frame.stage, frame.step, frame.phase) == (step.stage, step.step, step.phase)
        assert frame.sites == pytest.approx(region.to_chart(step.sites), abs=1e-6)
        for kept, particle in zip(
            frame.particles, step.particles if frame.phase else (), strict=False
        ):
            assert kept == pytest.approx(region.to_chart(particle), abs=1e-6)
    assert {len(frame.particles) for frame in design.recording[1:]} == {3}


def test_recording_changes_no_result():
    with patch.object(Recorder, "add"):
        unrecorded = minimax.design("ohio", 4, **SMALL)
    design = minimax.design("ohio", 4, **SMALL)
    assert design.recording and not unrecorded.recording
    assert np.array_equal(design.sites, unrecorded.sites)


@pytest.mark.parametrize("rounds", [1, 47, 48, 49, 1000, 20_000])
def test_a_stage_of_any_length_keeps_its_opening_its_end_and_whole_rounds(rounds):
    sites = np.zeros((3, 2))
    frames = recorded(
        Step("clustering", t, 0.0, sites, phase=phase)
        for t in range(1, rounds + 1)
        for phase in ("cluster", "fly")
    )
    kept = [frame.step for frame in frames[::2]]
    assert [(frame.step, frame.phase) for frame in frames[1::2]] == [(t, "fly") for t in kept]
    assert kept[:10] == list(range(1, min(rounds, 10) + 1)) and kept[-1] == rounds
    assert min(rounds, MOST_ROUNDS / 2) <= len(set(kept)) == len(kept) <= MOST_ROUNDS


def test_steps_that_all_have_one_number_and_phase_are_thinned_too():
    steps = 1000 * [Step("minimaxpro", 0, 0.0, np.zeros((3, 2)), phase="loosen")]
    assert len(recorded(steps)) <= MOST_ROUNDS


@pytest.mark.parametrize(("n", "particles"), [(1000, 10), (5000, 200)])
def test_a_large_run_takes_bounded_memory(n, particles):
    swarm = np.zeros((particles, n, 2))
    frames = recorded(
        Step(stage, t, 0.0, swarm[0], particles=swarm)
        for stage in ("clustering", "post-processing", "polish")
        for t in range(300)
    )
    assert len(frames) >= 18 and sum(frame.nbytes for frame in frames) < 13e6


def test_a_design_that_is_improved_keeps_its_past_within_the_bound():
    first = minimax.design("cube:2", 3, polish=False, **SMALL)
    again = minimax.design("cube:2", 3, start=first, effort="quick")
    assert (
        again.recording[0].sites is first.recording[0].sites
        and again.recording[-1].stage == "polish"
    )
    frames = first.recording
    for _ in range(40):
        frames = joined_recording(frames, again.recording)
    assert len(frames) <= MOST_FRAMES and frames[0].sites is first.recording[0].sites


def test_above_two_dimensions_only_the_refinement_is_recorded(tmp_path):
    plain = minimax.design("cube:3", 4, **SMALL)
    assert not can_be_replayed(plain)
    with pytest.raises(minimax.InputError, match="only miniMaxPro"):
        minimax.save(plain, tmp_path / "run.gif")
    refined = minimax.design("cube:3", 4, method="minimaxpro", start=plain, effort="quick")
    assert {frame.stage for frame in refined.recording} == {"minimaxpro"}


def test_a_saved_plans_run_is_made_again_but_never_passed_off_for_another(tmp_path):
    def reopened(design):
        minimax.save(design, tmp_path / "plan.json")
        return minimax.open_plan(tmp_path / "plan.json").design

    design = minimax.design("ohio", 4, polish=False, **SMALL)
    opened = reopened(design)
    assert not opened.recording
    assert np.array_equal(recording_of(opened)[5].particles, design.recording[5].particles)

    refined = minimax.design("ohio", 4, method="minimaxpro", start=design.sites[::-1] + 0.3)
    with pytest.raises(minimax.InputError, match="cannot be made again"):
        recording_of(reopened(refined))
    with pytest.raises(minimax.InputError, match="No search made"):
        recording_of(minimax.evaluate("ohio", design.sites))
