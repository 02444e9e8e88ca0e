import dataclasses

import numpy as np
import pytest
from qtpy.QtWidgets import QToolTip

from fracscope import Catalog, Region
from fracscope.widgets.scene import _event_layer
from fracscope.widgets.scene._colouring import colour_choices
from fracscope.widgets.scene._drawing import round_ticks
from tests.synthetic import START, catalog_of, cloud


def coloured(image):
    """Rows and columns of the events' pixels: not grey, and clear of the compass and colour bar."""
    mask = np.ptp(image, axis=2) > 40
    mask[:, :110] = mask[:, -60:] = False
    return np.nonzero(mask)


def patch(image, colour):
    rows, columns = np.nonzero(np.abs(image[:, 110:-60] - colour).max(axis=2) < 40)
    assert len(rows) > 20
    return np.array([columns.mean() + 110, rows.mean()])


YELLOW, PURPLE = (253, 231, 37), (72, 36, 117)


def test_an_east_dipping_plane_dips_east_on_screen(dock, scene, picture):
    east, north = np.random.default_rng(0).uniform(-500, 500, (2, 3000))
    # Time, and so colour, runs from purple in the south to yellow in the north.
    times = START + (north + 500).astype("timedelta64[m]")
    scene.add(
        Catalog.from_arrays(times, 4e5 + east, 5e6 + north, 3000 + 0.7 * east, synthetic=True)
    )

    dock.bar.view_buttons["W–E"].click()
    rows, columns = coloured(image := picture())
    assert np.polyfit(columns, rows, 1)[0] == pytest.approx(0.7, abs=0.03)
    nearest = image[rows, columns].mean(axis=0)
    assert nearest[2] > nearest[1]  # the purple south hides the north

    dock.bar.view_buttons["Map"].click()
    across, down = patch(image := picture(), YELLOW) - patch(image, PURPLE)
    assert down < -200
    assert abs(across) < 50

    dock.bar.view_buttons["S–N"].click()
    image = picture()
    assert patch(image, YELLOW)[0] > patch(image, PURPLE)[0] + 200


@pytest.mark.parametrize(
    ("view", "offset", "expected"),
    [
        ("Map", (0, 300, 0), (1, 0)),
        ("S–N", (0, 0, 300), (0, 1)),
        ("3D", (300, 0, 0), (-1, -1)),
        ("3D", (0, 300, 0), (1, -1)),
        ("3D", (0, 0, 300), (0, 1)),
    ],
)
def test_no_view_is_mirrored(dock, scene, picture, view, offset, expected):
    blob = np.random.default_rng(0).normal(0, 10, (200, 3))
    catalog = catalog_of(np.vstack([blob, blob + offset]), np.repeat([1, 1000], 200))
    scene.add(catalog)
    dock.bar.view_buttons[view].click()
    early, late = patch(image := picture(), PURPLE), patch(image, YELLOW)
    assert tuple(np.sign(late - early) * (np.abs(late - early) > 25)) == expected
    # The axes and the tools rely on this projection being the one that is drawn.
    np.testing.assert_allclose(
        scene.canvas.to_pixels(catalog.positions[200:])[:, :2].mean(0), late, atol=8
    )


def test_naparis_own_2d_views_stay_upright_and_full(viewer, scene, picture):
    blob = np.random.default_rng(0).normal(0, 10, (200, 3))
    scene.add(catalog_of(np.vstack([blob, blob + 300]), np.repeat([1, 1000], 200)))
    for order, expected in (((0, 1, 2), (1, -1)), ((1, 0, 2), (1, 1))):
        viewer.dims.ndisplay, viewer.dims.order = 2, order
        viewer.fit_to_view(margin=0.5)
        assert tuple(np.sign(patch(image := picture(), YELLOW) - patch(image, PURPLE))) == expected
    viewer.dims.ndisplay = 3
    assert viewer.dims.order == (0, 1, 2)


def test_the_slider_plays_the_growth(dock, scene, picture, qtbot):
    scene.add(catalog := catalog_of(*cloud(0, 1000)[:2]))
    whole = len(coloured(picture())[0])
    dock.bar.slider.setValue(200)
    due = catalog.times <= scene.time
    assert due.mean() == pytest.approx(0.2, abs=0.03)
    np.testing.assert_array_equal(scene.active.layer.data, catalog.positions[due])
    assert 0 < len(coloured(picture())[0]) < 0.4 * whole
    scene.set_time(START)
    assert len(coloured(picture())[0]) == 0
    dock.bar.slider.setValue(980)
    dock.bar.play_button.click()
    qtbot.waitUntil(lambda: scene.time is None, timeout=20_000)
    assert len(coloured(picture())[0]) == whole


def test_any_column_colours_and_magnitude_sizes(dock, scene, picture):
    offsets, elapsed, _ = cloud(0, 300)
    columns = {
        "cluster": np.array(["a", "b", "<b>c</b>"] * 100, dtype=object),
        "residual": offsets[:, 0],
        "azimuth": elapsed,
        "empty": np.full(300, np.nan),
        "Depth": elapsed > 1e5,
    }
    catalog = catalog_of(offsets, elapsed, np.linspace(-1, 1, 300))
    scene.add(dataclasses.replace(catalog, columns=columns))
    layer, panel = scene.active.layer, dock.open_panel("Data")
    assert np.all(np.diff(layer.size) > 0)
    pictures = set()
    for choice in colour_choices(scene.catalog):
        panel.colour_by.setCurrentText(choice)
        pictures.add(picture()[30:, :-140].tobytes())
    assert len(pictures) == 9
    panel.colour_by.setCurrentText("cluster")
    assert len(np.unique(layer.face_color, axis=0)) == 3
    panel.size_by_magnitude.click()
    assert np.ptp(layer.size) == 0


def test_hovering_shows_the_event(scene, mouse, qtbot):
    catalog = catalog_of(*cloud(0, 30)[:2], np.arange(30) / 10)
    scene.add(dataclasses.replace(catalog, name="<b>x</b>"))
    mouse.hover(scene.canvas.to_pixels(catalog.positions)[7])
    qtbot.waitUntil(lambda: scene.pointer.hovered == (scene.catalog, 7))
    assert "magnitude 0.70" in QToolTip.text()
    assert f"depth {catalog.positions[7, 0]:.1f} m" in QToolTip.text()
    assert "&lt;b&gt;x" in QToolTip.text()


def test_thinning_touches_the_display_only(viewer, scene, qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(_event_layer, "MOST_AT_REST", 1000)
    monkeypatch.setattr(_event_layer, "MOST_IN_MOTION", 300)
    scene.add(catalog := catalog_of(*cloud(0, 5000)[:2], np.arange(5000) / 1000))
    layer = scene.active.layer
    assert len(layer.data) == 1000
    viewer.scene.camera.zoom *= 1.1
    assert len(layer.data) == 300
    assert 4999 in scene.active.rows
    qtbot.waitUntil(lambda: len(layer.data) == 1000)
    scene.selection.apply(Region.magnitude_range(scene.frame, high=0.0995))
    assert scene.active.selected.sum() == scene.active.selected[scene.active.rows].sum() == 100
    layer.save(str(tmp_path / "all.csv"), plugin="fracscope")
    assert len((tmp_path / "all.csv").read_text().splitlines()) == len(catalog) + 1


def test_the_dock_leaves_a_usable_canvas_on_a_small_screen(viewer, scene, finish):
    viewer.open_sample("fracscope", "stimulation")
    finish()
    window = scene.canvas.window
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 730
    assert np.all(np.array(scene.canvas.size) >= (600, 400))


def test_ticks_are_round_and_exact():
    assert [text for _, text in round_ticks(5_000_020, 5_000_610, 4)] == [
        "5000200",
        "5000400",
        "5000600",
    ]
    assert [text for _, text in round_ticks(7.8591, 7.8712, 3)] == ["7.860", "7.865", "7.870"]
    assert [text for _, text in round_ticks(-0.9, 1.2, 3)] == ["0", "1"]
