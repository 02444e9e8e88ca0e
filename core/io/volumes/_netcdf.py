"""netCDF, with or without the CF conventions."""

from pathlib import Path

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.volumes._labelled import from_dataset
from fracscope.core.io.volumes._raw import RawVolume


def read_netcdf(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    import xarray

    try:
        # A lazy field opens the file again when it is read.
        with xarray.open_dataset(
            path, engine="netcdf4", decode_timedelta=False, cache=False
        ) as dataset:
            return from_dataset(dataset, options, report)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError) as error:
        cause = str(getattr(error, "strerror", None) or error).split(". ")[0][:150]
        raise InputError(f"It is not readable netCDF ({cause}); export it again.") from error
