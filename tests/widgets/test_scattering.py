import numpy as np
import pandas as pd
import pytest

from fracscope import open_project, save_project
from fracscope.widgets.project._snapshot import Restoration, capture
from tests.synthetic_scattering import DISTANCE, PATH, SPEED, coda, diffusion


def test_a_fit_from_suggested_settings_is_shown_exported_and_reopened(
    dock, scene, finish, save_to, tmp_path
):
    panel = dock.open_panel("Scattering")
    assert not panel.run_button.isEnabled()
    scene.add(coda(np.random.default_rng(0), diffusion(DISTANCE), components=12))
    finish()
    panel.run_button.click()
    assert "S speed" in panel.notes.plain
    panel.form.fill({"speed": SPEED, "distance": DISTANCE, "defect_size": 2e-3, "sample_size": 1})
    panel.run_button.click()
    finish()
    assert panel.result.mean_free_path_m.value == pytest.approx(PATH, rel=0.1)
    assert "strong scattering is met" in panel.notes.plain
    assert panel.display.pages["Coda energy"].figure.axes[0].lines

    save_to(tmp_path / "energy.csv")
    panel.export_button.click()
    finish()
    assert set(pd.read_csv(tmp_path / "energy.csv")["synthetic"]) == {"yes"}

    panel.form.fill({"speed": 3000})
    said = panel.notes.plain
    assert "run it again" in said
    save_project(capture(scene), tmp_path / "project")
    (restoration := Restoration(scene, open_project(tmp_path / "project"))).show_content()
    finish()
    assert not restoration.problems and panel.notes.plain == said
    assert panel.form.values().speed == 3000

    scene.close(panel.series.current)
    finish()
    assert panel.result is None and not panel.export_button.isEnabled()
