"""Memory and time of a window that slices a 4 GB Zarr volume. Needs a display, and the disk."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report, run_command, timed

SIDE, CHUNK, CELL_M, MOVES = 1024, 128, 5.0, 4


def write_synthetic(path: Path) -> None:
    import dask.array
    import xarray

    rng, axis = dask.array.random.default_rng(0), CELL_M * np.arange(SIDE)
    noise = rng.random((SIDE,) * 3, dtype=np.float32, chunks=CHUNK)
    speeds = 4000 + 100 * noise + (0.4 * axis[:, None, None]).astype(np.float32)
    axes = {name: (name, axis, {"units": "m"}) for name in ("depth", "north", "east")}
    fields = {"vp": (tuple(axes), speeds, {"units": "m/s"})}
    xarray.Dataset(fields, axes, {"synthetic": "yes"}).to_zarr(path, consolidated=False)


def slice_in_window(path: Path) -> dict[str, float]:
    from fracscope import ReadOptions
    from fracscope.plugin._window import new_window
    from fracscope.widgets._tasks import settle
    from fracscope.widgets.importing._opening import open_files

    dock = new_window()
    scene, controls = dock.scene, dock.panels["Volume"].slices

    def finished(action: Any) -> float:
        return timed(lambda: (action(), settle(scene.tasks, scene.drawing, frames=1)))[0]

    open_s = finished(lambda: open_files(scene, [path], ReadOptions()))
    slider = controls.sliders[0]
    moves = [finished(lambda n=n: slider.setValue(30 + 100 * n)) for n in range(MOVES)]
    oblique_s = finished(controls.switches[3].click)
    scene.viewer.close()
    return {"open_s": open_s, "move_s": float(np.median(moves)), "oblique_s": oblique_s}


def measure() -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder) / "synthetic.zarr", Path(folder) / "times.json"
        subprocess.run([sys.executable, __file__, "write", path], check=True)
        peak_gb = run_command([sys.executable, __file__, "slice", str(path), str(times)])[1]
        plain = f"import xarray; xarray.open_zarr({str(path)!r}, consolidated=False).vp[500].values"
        peer_gb = run_command([sys.executable, "-c", plain])[1]
        return {
            "method": f"Peak memory of the whole window, with three slices of {SIDE}³ float32 "
            f"values moved {MOVES} times and an oblique one; beside one slice in bare xarray.",
            "peak_memory_gb": peak_gb,
            "peer_memory_gb": peer_gb,
            **json.loads(times.read_text()),
        }


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", target]:
            write_synthetic(Path(target))
        case ["slice", source, target]:
            Path(target).write_text(json.dumps(slice_in_window(Path(source))))
        case _:
            report(__doc__, measure)
