import numpy as np
import pytest
from qtpy.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from qtpy.QtGui import QDragEnterEvent, QDropEvent
from qtpy.QtWidgets import QApplication, QFileDialog

from fracscope import InputError, Region, read_catalog
from fracscope.widgets._dock import MainDock
from fracscope.widgets.importing._dialog import ImportDialog

TABLE = "time,a,b,dep,id\n" + "".join(
    f"03/04/2020 10:{i:02d},{10 * i},{7 * i},-{2 + i / 100},e{i}\n" for i in range(30)
)
PLAIN = "time,x,y,depth\n" + "".join(
    f"2020-04-03T10:{i:02d},{10 * i},{7 * i},{2000 + 9 * i}\n" for i in range(30)
)


@pytest.fixture
def open_dialog(scene, qtbot):
    def find():
        def shown():
            return [
                item for item in scene.canvas.window.findChildren(ImportDialog) if item.isVisible()
            ]

        qtbot.waitUntil(lambda: bool(shown() and shown()[0].notes.plain), timeout=20_000)
        return shown()[0]

    return find


def test_a_dropped_file_is_previewed_corrected_and_opened(scene, write, qtbot, open_dialog):
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(write(TABLE)))])
    rest = (
        Qt.DropAction.CopyAction,
        mime,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(scene.canvas.drop_target, QDragEnterEvent(QPoint(9, 9), *rest))
    QApplication.sendEvent(scene.canvas.drop_target, QDropEvent(QPointF(9, 9), *rest))
    dialog = open_dialog()
    assert "No location column" in dialog.notes.plain
    assert dialog.preview.item(2, 4).text() == "e1"
    assert dialog.role_boxes["dep"].currentText() == "depth"
    assert not dialog.open_button.isEnabled()

    dialog.role_boxes["a"].textActivated.emit("east")
    dialog.role_boxes["b"].textActivated.emit("north")
    qtbot.waitUntil(lambda: "ambiguous" in dialog.notes.plain)
    dialog.form.fill({"date_order": "dmy"})
    qtbot.waitUntil(dialog.open_button.isEnabled)
    assert "looks like an elevation" in dialog.notes.plain
    assert dialog.form.fields["depth_unit"].widgets[0].native.currentText() == "automatic: km"
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert scene.catalog.times[0] == np.datetime64("2020-04-03T10:00")
    np.testing.assert_allclose(scene.frame.to_user(scene.catalog.positions[3]), (30, 21, 2030))


def test_a_review_replaces_the_layer(viewer, dock, scene, write, qtbot, open_dialog):
    viewer.open(write(PLAIN), plugin="fracscope")
    dock.open_panel("Data").review_button.click()
    dialog = open_dialog()
    dialog.form.fill({"depth_unit": "ft"})
    qtbot.waitUntil(dialog.open_button.isEnabled)
    dialog.open_button.click()
    assert len(viewer.layers) == 1
    assert scene.catalog.positions[0, 0] == pytest.approx(609.6)


def test_plain_napari_gains_the_dock_and_shares_one_frame(viewer, write):
    viewer.open(write(PLAIN), plugin="fracscope")
    (dock,) = [item for item in viewer.window.dock_widgets.values() if isinstance(item, MainDock)]
    viewer.open(
        write("time,x,y,depth\n2020-04-03T10:00,5000,0,2000\n", "far.csv"), plugin="fracscope"
    )
    viewer.open(
        write("time,rate (L/s)\n2020-04-03T09:00,5\n2020-04-03T11:00,0\n", "q.csv"),
        plugin="fracscope",
    )
    first, second = viewer.layers
    np.testing.assert_allclose(second.data[0] - first.data[0], [0, 0, 5000])
    assert viewer.dims.ndisplay == 3
    assert dock.panels["Diffusivity"].form.values().start == np.datetime64("2020-04-03T09:00")


def test_another_site_is_not_mixed_in_unasked(viewer, scene, write, qtbot, open_dialog):
    viewer.open(write(PLAIN), plugin="fracscope")
    viewer.open(write("time,lon,lat,depth_km\n2020-01-01,7,48,2\n", "site.csv"), plugin="fracscope")
    dialog = open_dialog()
    assert "cannot be combined" in dialog.notes.plain
    assert not dialog.open_button.isEnabled()
    dialog.replace_scene.click()
    dialog.open_button.click()
    assert [layer.name for layer in viewer.layers] == ["site"]
    assert scene.frame.geographic


def test_own_data_takes_the_samples_place_but_not_the_reverse(
    answers, viewer, dock, scene, write, finish
):
    viewer.open_sample("fracscope", "stimulation")
    finish()
    viewer.open(write(PLAIN), plugin="fracscope")
    finish()
    assert [layer.name for layer in viewer.layers] == ["table"]
    assert scene.injection is None
    assert dock.panels["Diffusivity"].form.values().shut_in is None
    answers.append("Cancel")
    with pytest.raises(InputError, match="save or close your work"):
        viewer.open_sample("fracscope", "stimulation")
    assert [layer.name for layer in viewer.layers] == ["table"]


def test_the_regions_events_are_exported(viewer, dock, scene, write, finish, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out"), ""))
    viewer.open(write(PLAIN), plugin="fracscope")
    scene.selection.apply(Region.time_range(scene.frame, last="2020-04-03T10:09"))
    dock.panels["Data"].export_button.click()
    finish()
    assert len(read_catalog(tmp_path / "out.csv")) == 10


def test_naparis_own_points_are_left_to_napari(viewer, tmp_path):
    from fracscope.plugin._reader import get_reader

    path = str(tmp_path / "points.csv")
    viewer.add_points([[1, 2]]).save(path, plugin="fracscope")
    assert get_reader(path) is None
    np.testing.assert_array_equal(viewer.open(path)[0].data, [[1, 2]])
