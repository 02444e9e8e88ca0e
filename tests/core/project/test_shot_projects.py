import dataclasses
import shutil

import numpy as np
import pytest

from fracscope import Project, Region, Shots, Volume, open_project, read_shots, replay, save_project
from fracscope.core.data._grid import Grid
from fracscope.core.project._project import Step, run_step
from fracscope.core.waves._parameters import ShotParameters, Wavelet
from fracscope.core.waves._results import Migration, Movie, ShotSimulation, WaveformInversion
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.migration._parameters import MigrationParameters
from tests import plain_waves as plain
from tests.synthetic import START
from tests.synthetic_shots import GEOMETRY, labelled, segy_file


@pytest.fixture
def shots(tmp_path):
    (folder := tmp_path / "site").mkdir()
    (folder / "geometry.csv").write_text(GEOMETRY)
    for shot in (101, 102):
        segy_file(folder / f"{shot}.sgy", labelled(shot, range(1, 7), 50), FieldRecord=shot)
    return read_shots(folder)


def assert_alike(old, new):
    assert type(old) is type(new)
    if dataclasses.is_dataclass(old):
        for field in dataclasses.fields(old):
            assert_alike(getattr(old, field.name), getattr(new, field.name))
    else:
        np.testing.assert_equal(new, old)
        assert getattr(old, "dtype", None) == getattr(new, "dtype", None)


def test_every_wave_result_and_setting_survives(shots, tmp_path):
    survey = read_shots(tmp_path / "site" / "geometry.csv")
    grid = Grid(shots.frame, np.arange(3.0), np.zeros(1), np.arange(60.0))
    model = Volume("model", grid, {"vp_m_s": np.full(grid.shape, 3000.0)})
    wavelet, made = Wavelet((0.0, 1.0, -0.5), 1e-5, -2e-5), dataclasses.replace(shots, files=())
    movie = Movie(1, grid, np.arange(2.0), np.ones((2, *grid.shape), np.float32))
    fit = model, np.array([2.0, 1]), np.array([0, 0]), (50.0,), shots, made, wavelet, 12.0, 2.0
    inversion = WaveformInversion(
        *fit, ("odd",), unknowns=("vp",), step_lengths=np.zeros((0, 1)), skipped_shares=(0.5, 0.0)
    )
    steps = [
        ("simulate", (survey, None), ShotParameters(vp=3e3, movie=2), ShotSimulation(made, movie)),
        ("simulate", (survey,), ShotParameters(signature=wavelet), ShotSimulation(made, None)),
        ("fwi", (shots, model), InversionParameters(invert="c11", memory=1e9), inversion),
        ("migrate", (shots, model, made), MigrationParameters(normalise=False), Migration(*fit)),
    ]
    history = [Step(name, used, None, how, result, "1", START) for name, used, how, result in steps]
    save_project(Project([shots, survey], history=history), tmp_path / "project")
    opened = open_project(tmp_path / "project")
    assert not opened.problems and opened.history[2].inputs[0] is opened.datasets[0]
    for old, new in zip(history, opened.history, strict=True):
        pairs = zip(old.inputs, new.inputs, strict=True)
        for pair in (*pairs, (old.parameters, new.parameters), (old.result, new.result)):
            assert_alike(*pair)


def test_linked_records_and_their_table_move_with_the_project(shots, tmp_path):
    filtered = dataclasses.replace(shots, traces=shots.traces / 2)
    save_project(Project([shots, filtered]), tmp_path / "site" / "project", link_above_bytes=0)
    assert len(list((tmp_path / "site" / "project" / "data").iterdir())) == 1
    moved = shutil.move(tmp_path / "site", tmp_path / "moved")
    opened = open_project(moved / "project")
    assert not opened.problems and all(isinstance(own, Shots) for own in opened.datasets)
    for old, new in zip((shots, filtered), opened.datasets, strict=True):
        np.testing.assert_array_equal(new.traces, old.traces)
        assert new.receiver_names == old.receiver_names
    (moved / "geometry.csv").write_text(GEOMETRY.replace("125", "135"))
    changed = open_project(moved / "project")
    assert "geometry.csv has changed" in changed.problems[0]
    assert changed.datasets[0].receivers[-1, 0] == 135


def test_a_history_of_wave_jobs_replays(tmp_path):
    survey, samples = plain.two_holes(2, 4), plain.ricker(np.arange(97) / 2560, 80)
    common = {"signature": Wavelet(tuple(samples.tolist()), 1 / 2560), "vs": 1700.0}
    start, truth = (
        plain.section(3, vp_m_s=lambda *at, drop=drop: 3000 - drop * plain.blob(*at))
        for drop in (0, 200)
    )
    before, after = (
        run_step("simulate", (survey, rock), ShotParameters(**common, duration=0.08, movie=movie))
        for rock, movie in ((start, None), (truth, 2))
    )
    region, records = Region.sphere(survey.frame, (32, 0, 28), 15), after.result.shots
    settings = InversionParameters(**common, bands=1, iterations=1, wavelet="estimated")
    fit = run_step("fwi", (records, start), settings, region)
    inputs = records, fit.result.volume, before.result.shots
    image = run_step("migrate", inputs, MigrationParameters(**common, iterations=1), region)
    save_project(Project([survey], history=[before, after, fit, image]), tmp_path / "project")

    opened = open_project(tmp_path / "project")
    assert opened.history[3].inputs[1] is opened.history[2].result.volume
    assert_alike(after.result.movie, opened.history[1].result.movie)
    opened.history.append(dataclasses.replace(opened.history[3], region=None))
    assert [step["match"] for step in replay(opened)["steps"]] == [True] * 4 + [False]
    assert not opened.problems
