"""What the writer and the reader of a project agree on."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fracscope.core._progress import Progress
from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._channels import Channels
from fracscope.core.data._frame import Frame, Location
from fracscope.core.data._injection import Injection
from fracscope.core.data._log import Log
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._shots import Shots
from fracscope.core.data._stations import Stations
from fracscope.core.data._volume import Volume
from fracscope.core.data._waveforms import Waveforms
from fracscope.core.data._well import Wells
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import Dataset, read
from fracscope.core.io._region_file import SHAPE_TAGS
from fracscope.core.io.shots._reader import read_shots
from fracscope.core.io.waveforms._reader import read_waveforms

FORMAT, VERSION = "fracscope-project", 1
# These names, and those of the classes' fields, are the format. To rename one, raise the version
# and have the reader turn the old name into the new.
DATASET_TAGS: dict[str, type] = {
    "events": Catalog,
    "injection": Injection,
    "volume": Volume,
    "wells": Wells,
    "stations": Stations,
    "waveforms": Waveforms,
    "picks": Arrivals,
    "channels": Channels,
    "seismic": Seismic,
    "log": Log,
    "shots": Shots,
    "series": TraceSeries,
}
TAGS = SHAPE_TAGS | DATASET_TAGS | {"read_options": ReadOptions, "location": Location}


def read_linked(
    paths: Sequence[Path], options: Any, frame: Frame | None, progress: Progress
) -> Dataset:
    """A linked input as the project holds it. Only events are moved into a project's frame."""
    if options and options.kind == "shots":
        # The geometry table is the last link, and may have moved with the project.
        records, table = (paths[:-1], paths[-1]) if options.geometry else (paths, None)
        return read_shots(records, table, options, progress)
    if len(paths) > 1:
        return read_waveforms(paths, options, progress)
    dataset = read(paths[0], options or ReadOptions(), progress=progress)
    return dataset.in_frame(frame) if frame and isinstance(dataset, Catalog) else dataset
