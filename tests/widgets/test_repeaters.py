import numpy as np

from fracscope import open_project, save_project
from fracscope.widgets.project._snapshot import Restoration, capture
from tests.synthetic_repeaters import CHANGES, site


def test_families_are_linked_and_go_to_the_coda_panel(dock, scene, mouse, finish, tmp_path):
    panel, made = dock.open_panel("Repeaters"), site(others=3)
    assert not panel.run_button.isEnabled()
    for dataset in (made.catalog, made.stations, made.waveforms):
        scene.add(dataset)
    scene.show_whole_site(False)
    panel.run_button.click()
    finish()
    display, table = panel.display, panel.display.pages["Families"]
    assert "2 families hold 9 of 12" in panel.notes.plain
    np.testing.assert_allclose(panel.layers[0].data, made.catalog.positions[panel.result.members])

    mouse.click(scene.canvas.to_pixels(made.catalog.positions[made.families[1]])[0])
    assert table.currentIndex().row() == panel.families.currentIndex() == 1
    table.selectRow(0)
    assert display.family == panel.families.currentIndex() == 0
    display.bring_forward("Families in time")
    finish()
    timeline = display.pages["Families in time"]
    x, y = timeline.figure.axes[0].transData.transform((3, 2))
    type(mouse)(timeline.canvas).click((x, timeline.canvas.height() - y))
    assert table.currentIndex().row() == 1

    scene.set_time(until := made.catalog.times[5])
    shown = panel.layers[0].face_color[:, 3] > 0
    np.testing.assert_array_equal(shown, made.catalog.times[panel.result.members] <= until)
    scene.set_time(None)

    panel.coda_button.click()
    finish()
    coda = dock.panels["Coda"]
    assert coda.isVisible()
    coda.run_button.click()
    finish()
    np.testing.assert_allclose(coda.result.dv_over_v, CHANGES[1], atol=1e-4)

    save_project(capture(scene), tmp_path / "project")
    (restoration := Restoration(scene, open_project(tmp_path / "project"))).show_content()
    finish()
    assert not restoration.problems and panel.families.count() == 2

    layer = panel.layers[0]
    scene.close(panel.shown.inputs[0])
    finish()
    assert panel.result is None and layer not in scene.viewer.layers
