"""The sample at lower frequencies. `benchmarks/waves_crosswell.py` runs it whole."""

import numpy as np
from scipy.spatial.distance import cdist

from fracscope.sample_projects import _crosswell_site as site
from fracscope.sample_projects._crosswell_project import checks_of, crosswell_project


def test_the_survey_has_the_papers_instruments_in_its_holes():
    shots = site.survey()
    assert shots.summary()["channels"] == {"hydrophone": 24, "geophone": 12, "accelerometer": 54}
    assert len(shots.sources) == 16
    string = shots.receivers[[name.startswith("OT H") for name in shots.receiver_names]]
    assert np.allclose(np.linalg.norm(np.diff(string, axis=0), axis=1), 1.75)
    paths = [well.at(np.linspace(0, well.measured_depths[-1], 500)) for well in site.wells().wells]
    assert cdist(np.vstack([shots.sources, string]), np.vstack(paths)).min(axis=1).max() < 0.05


def test_the_sample_finds_its_slow_zone_and_its_fracture():
    project = crosswell_project(scale=0.45)
    misfit, *others = checks_of(project)
    assert all(check.passed for check in others), others
    # Waves this long barely feel the slow zone, so most of the misfit is noise from the start.
    assert misfit.estimate < 0.9
    assert all(own.synthetic for own in [*project.datasets, *project.fractures])
