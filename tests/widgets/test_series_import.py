import numpy as np
from qtpy.QtWidgets import QFileDialog

from fracscope.core.io._options import ReadOptions
from fracscope.core.io.series._reader import read_series
from fracscope.widgets.importing._dialog import ImportDialog
from fracscope.widgets.importing._opening import open_files, open_series
from fracscope.widgets.importing._site_part import SitePart
from tests.synthetic_codas import Coda


def test_traces_are_opened_corrected_reviewed_and_exported(
    scene, qtbot, tmp_path, write, monkeypatch, save_to, finish
):
    def dialog():
        return next(d for d in scene.canvas.window.findChildren(ImportDialog) if d.isVisible())

    paths = [tmp_path / f"run{k}.txt" for k in (10, 8, 9)]
    for path, change in zip(paths, (0.02, 0, 0.01), strict=True):
        np.savetxt(path, Coda().trace(change))
    chosen = [*paths, write("T (°C),gauge\n20,1\n30,2\n40,3\n", "temps.csv")]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, chosen)), ""))
    open_series(scene)
    qtbot.waitUntil(lambda: "no sampling" in dialog().notes.plain, timeout=20_000)
    dialog().form.fill({"interval": 4e-8, "pressure_unit": "MPa"})
    dialog().role_boxes["gauge"].textActivated.emit("pressure")
    qtbot.waitUntil(dialog().open_button.isEnabled, timeout=20_000)
    assert dialog().role_boxes["T (°C)"].currentText() == "temperature"
    assert len(dialog().traces.figure.axes[0].lines) == 3
    dialog().open_button.click()
    (series,) = scene.datasets
    assert series.record_names == ("run8", "run9", "run10")
    assert series.known["pressure_pa"].tolist() == [1e6, 2e6, 3e6]

    part = SitePart(scene)
    qtbot.addWidget(part)
    part.review_button.click()
    dialog().form.fill({"interval": 5e-8})
    qtbot.waitUntil(dialog().open_button.isEnabled, timeout=20_000)
    dialog().open_button.click()
    save_to(tmp_path / "all.npz")
    part.export_button.click()
    finish()
    (series,), exported = scene.datasets, read_series(tmp_path / "all.npz")
    np.testing.assert_equal((exported.traces, exported.known), (series.traces, series.known))
    assert (exported.interval_s, len(exported.known)) == (5e-8, 2)

    open_files(scene, paths, ReadOptions(interval=1.0))
    assert scene.datasets[-1].traces.shape == (3, 1, 2000)
