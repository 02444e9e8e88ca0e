"""The flags of the commands that read seismograms with their events, stations and picks."""

import argparse
from pathlib import Path

from fracscope.core.io._options import OPTIONS_OF_KIND, WAVEFORM_OPTIONS, ReadOptions
from fracscope.plugin._flags import add_flags

_FILES = {
    "stations": "StationXML or a table: places, and each channel's azimuth and dip.",
    "picks": "QuakeML, NonLinLoc or a table; by default those of the events' file or SAC headers.",
    "region": "A saved region.",
}


def add_record_files(
    parser: argparse.ArgumentParser, events_help: str, needs_events: bool = False
) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="Records: files, folders or archives.")
    text = f"{events_help} It may be a folder of SAC files."
    add("--events", type=Path, metavar="FILE", required=needs_events, help=text)
    for name, text in _FILES.items():
        add(f"--{name}", type=Path, metavar="FILE", help=text)
    for name in ("station", "pick"):
        text = f"As --columns, for the table of {name}s."
        add(f"--{name}-columns", action="append", metavar="ROLE=NAME,...", help=text)


def add_record_reading(parser: argparse.ArgumentParser) -> None:
    reading = {*OPTIONS_OF_KIND["events"], *WAVEFORM_OPTIONS}
    add_flags(parser, ReadOptions, "reading (each is guessed if not given)", reading)
