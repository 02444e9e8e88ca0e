"""netCDF, with or without the CF conventions."""

from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._sniffing import head_of
from fracscope.core.io.volumes._labelled import from_dataset
from fracscope.core.io.volumes._raw import RawVolume


def read_netcdf(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    import xarray

    try:
        # A lazy field opens the file again when it is read.
        with xarray.open_dataset(
            path, engine="netcdf4", decode_timedelta=False, cache=False
        ) as dataset:
            _require_whole(path, dataset)
            return from_dataset(dataset, options, report)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError) as error:
        cause = str(getattr(error, "strerror", None) or error).split(". ")[0][:150]
        raise InputError(f"It is not readable netCDF ({cause}); export it again.") from error


def _require_whole(path: Path, dataset: Any) -> None:
    """The library reads the missing end of a classic file as zeros, without a word."""
    if head_of(path, 3) == b"CDF":
        numbers = (v for v in dataset.variables.values() if v.dtype.kind in "fiu")
        stored = sum(v.size * v.encoding.get("dtype", v.dtype).itemsize for v in numbers)
        if stored > path.stat().st_size:
            raise InputError("It is cut short; copy or export it again.")
