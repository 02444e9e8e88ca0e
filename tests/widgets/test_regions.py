import numpy as np
import pytest
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFileDialog

from fracscope import read_region
from tests.synthetic import catalog_of, cloud


@pytest.fixture
def panel(dock, scene):
    scene.add(catalog_of(*cloud(0, 1000)[:2], np.arange(1000) / 500))
    return dock.open_panel("Region")


def draw(panel, shape, mode="Replace the region"):
    panel.shape.setCurrentText(shape)
    panel.mode.setCurrentText(mode)
    panel.draw_button.click()


def pixel(scene, depth, north, east):
    return scene.canvas.to_pixels(scene.frame.to_scene([east], [north], [depth]))[0, :2]


def test_a_lasso_in_the_rotated_view_parts_clouds_that_overlap_on_the_map(
    viewer, dock, scene, mouse
):
    blob = np.random.default_rng(0).normal(0, 20, (300, 3))
    scene.add(
        catalog := catalog_of(np.vstack([blob, blob + np.array([0, 0, 500])]), np.arange(600) + 1)
    )
    panel, camera = dock.open_panel("Region"), viewer.scene.camera
    dock.bar.view_buttons["Map"].click()
    mouse.drag((300, 500), (305, 480), (310, 400), (330, 300), (350, 250))
    assert abs(camera.view_direction[0]) < 0.8
    angles, before = camera.angles, np.array(scene.active.layer.data)

    draw(panel, "Lasso")
    pixels = scene.canvas.to_pixels(catalog.positions[300:])[:, :2]
    (left, top), (right, bottom) = pixels.min(axis=0) - 5, pixels.max(axis=0) + 5
    mouse.drag((left, top), (right, top), (right, bottom), (left, bottom))
    np.testing.assert_array_equal(scene.active.selected, np.arange(600) >= 300)
    assert "300 of 600" in panel.notes.plain
    assert camera.angles == angles
    assert scene.pointer.tool is None

    scene.active.layer.mode = "select"
    mouse.drag(pixels[0], pixels[0] + 30, pixels[0] + 60)
    np.testing.assert_array_equal(scene.active.layer.data, before)


def test_drawn_shapes_combine_and_undo(panel, scene, mouse):
    east, north, depth = scene.frame.to_user(scene.catalog.positions)
    draw(panel, "Box")
    mouse.drag(pixel(scene, 3000, 0, 0), pixel(scene, 3000, 200, 150))
    box = (east > 0) & (east < 150) & (north > 0) & (north < 200)
    np.testing.assert_array_equal(scene.active.selected, box)

    draw(panel, "Polygon with depth range", "Add to the region")
    panel.editor.entries[0][0].setText("3000")
    mouse.click(pixel(scene, 3000, 0, 0))
    mouse.click(pixel(scene, 3000, -200, 0))
    mouse.double_click(pixel(scene, 3000, 0, -200))
    both = box | (east < 0) & (north < 0) & (east + north > -200) & (depth > 3000)
    np.testing.assert_array_equal(scene.active.selected, both)

    draw(panel, "Sphere", "Subtract from the region")
    mouse.drag(pixel(scene, 3000, 0, 0), pixel(scene, 3000, 0, 120))
    middle = scene.active.bounds[:, 0].mean()
    hollow = both & (east**2 + north**2 + (depth - middle) ** 2 > 120**2)
    np.testing.assert_array_equal(scene.active.selected, hollow)

    draw(panel, "Magnitude range", "Intersect with the region")
    panel.editor.entries[0][0].setText("1")
    panel.apply_button.click()
    np.testing.assert_array_equal(scene.active.selected, hollow & (np.arange(1000) >= 500))

    for expected in (hollow, both, box, np.ones(1000, bool)):
        panel.undo_button.click()
        np.testing.assert_array_equal(scene.active.selected, expected)


def test_escape_cancels_and_bad_numbers_lose_nothing(panel, scene, qtbot):
    draw(panel, "Lasso")
    qtbot.keyClick(scene.canvas.widget, Qt.Key.Key_Escape)
    assert scene.pointer.tool is None
    panel.shape.setCurrentText("Time range")
    panel.editor.entries[1][0].setText("2020-03-16")
    panel.apply_button.click()
    region = scene.selection.region
    assert scene.active.selected.sum() == np.sum(scene.catalog.times <= np.datetime64("2020-03-16"))
    panel.editor.entries[1][0].setText("soon")
    panel.apply_button.click()
    assert "'soon' is not a time" in panel.notes.plain
    assert scene.selection.region is region


def test_regions_are_named_saved_and_loaded(panel, scene, tmp_path, monkeypatch):
    path = str(tmp_path / "core.json")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (path, ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (path, ""))
    panel.shape.setCurrentText("Sphere")
    panel.apply_button.click()
    selected = scene.active.selected
    assert 0 < selected.sum() < 1000
    panel.name.setText("Core")
    panel.keep_button.click()
    panel.save_button.click()
    assert read_region(path).name == "Core"
    for restore in (panel.use_button, panel.load_button):
        panel.clear_button.click()
        assert scene.active.selected.all()
        restore.click()
        np.testing.assert_array_equal(scene.active.selected, selected)
        assert panel.notes.plain.startswith("Core:")
