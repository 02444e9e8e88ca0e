"""Wells and stations as CSV, in the user's own coordinates."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracscope.core._files import PathLike, atomic_write
from fracscope.core.data._channels import Orientation
from fracscope.core.data._stations import Stations
from fracscope.core.data._times import format_time
from fracscope.core.data._well import Well
from fracscope.core.io._csv_columns import as_text, label_columns, place_columns


def write_well(well: Well, path: PathLike) -> None:
    """Write a well's stations as a CSV file that reads back the same, with no options."""
    columns = {"well": as_text(well.name), "measured_depth_m": np.round(well.measured_depths, 6)}
    columns |= place_columns(well.frame, well.positions)
    if well.tangents is not None:
        down, north, east = well.tangents.T
        inclination = np.degrees(np.arctan2(np.hypot(north, east), down))
        columns["inclination_deg"] = np.round(inclination, 9)
        columns["azimuth_deg"] = np.round(np.degrees(np.arctan2(east, north)), 9) % 360
    if well.open_holes:
        columns["open_hole_m"] = "; ".join(f"{a:.3f} to {b:.3f}" for a, b in well.open_holes)
    _write(columns, well, Path(path))


def write_stations(stations: Stations, path: PathLike) -> None:
    """Write stations as a CSV file that reads back the same, with no options."""
    columns: dict[str, Any] = {"station": list(map(as_text, stations.codes))}
    columns |= place_columns(stations.frame, stations.positions)
    if stations.burial_m:
        columns["burial_m"] = stations.burial_m
    if stations.orientations:
        channels = pd.DataFrame(map(_channel_row, stations.orientations)).dropna(axis=1, how="all")
        columns = pd.DataFrame(columns).merge(channels, "left", on="station").to_dict("list")
    _write(columns, stations, Path(path))


def _channel_row(channel: Orientation) -> dict[str, Any]:
    return {
        "station": as_text(channel.station),
        "location": channel.location and as_text(channel.location),
        "channel": as_text(channel.channel),
        "azimuth_deg": channel.azimuth_deg,
        "dip_deg": channel.dip_deg,
        "start": None if channel.first is None else format_time(channel.first),
        "end": None if channel.last is None else format_time(channel.last),
        "gain": channel.gain,
    }


def _write(columns: dict[str, Any], site: Well | Stations, path: Path) -> None:
    table = pd.DataFrame(columns | label_columns(site.frame, site.synthetic))
    with atomic_write(path, [site.report.path]) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")
