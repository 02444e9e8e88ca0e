"""Writes repeated traces."""

import csv
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._times import format_time
from fracscope.core.io._csv_columns import as_text
from fracscope.core.io.series._own_format import variables_of
from fracscope.core.io.series._sniffing import OWN_MARK

SERIES_KINDS = "NumPy (*.npz);;MATLAB (*.mat);;CSV (*.csv)"
_MOST_MATLAB_BYTES = 2**31 - 2**20
_BLOCK_VALUES = 2**18


def write_series(series: TraceSeries, path: PathLike, progress: Progress = no_progress) -> None:
    """Write .npz or .mat, which keep everything; .csv, for one channel; or the bare .npy array."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in (".npz", ".mat", ".csv", ".npy"):
        raise InputError(
            "Repeated traces are written as .npz, .mat, .csv or .npy; end the name so."
        )
    if suffix == ".csv" and series.traces.shape[1] > 1:
        raise InputError("A table holds one channel, and there are more; choose .npz or .mat.")
    if suffix == ".mat" and series.traces.nbytes > _MOST_MATLAB_BYTES:
        raise InputError("The traces are over the 2 GB that a .mat file holds; choose .npz.")
    with atomic_write(path, series.files) as scratch:
        if suffix == ".csv":
            _write_csv(series, scratch, progress)
            return
        with scratch.open("wb") as file:
            if suffix == ".npy":
                np.save(file, series.traces[:, 0] if series.traces.shape[1] == 1 else series.traces)
            elif suffix == ".npz":
                np.savez(file, **variables_of(series))
            else:
                from scipy.io import savemat

                savemat(file, variables_of(series))


def _write_csv(series: TraceSeries, path: Path, progress: Progress) -> None:
    """A column for each record. Without a time zero, the first column counts the samples."""
    traces, has_zero = series.traces[:, 0], series.zero_s is not None
    axis = series.times_s() if has_zero else np.arange(traces.shape[1])
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(f"# {OWN_MARK}\n# interval_s = {series.interval_s!r}\n")
        file.write("# synthetic\n" * series.synthetic)
        rows = csv.writer(file, lineterminator="\n")
        names = (as_text(series.record_name(record)) for record in range(len(traces)))
        rows.writerow(["time_s" if has_zero else "sample", *names])
        if series.times is not None:
            rows.writerow(["date", *map(format_time, series.times)])
        for name, values in series.conditions.items():
            rows.writerow([name + "_fraction" * (name == "strain"), *values.tolist()])
        step = max(_BLOCK_VALUES // len(traces), 1)
        for first in range(0, len(axis), step):
            progress(first / len(axis), "Writing traces")
            block = np.column_stack([axis[first : first + step], traces[:, first : first + step].T])
            np.savetxt(file, block, ["%.15g", *["%.9g"] * len(traces)], ",")
