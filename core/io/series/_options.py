"""What a user may say about repeated traces."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._parameters import parameter

SERIES_OPTIONS = (
    *("interval", "first_sample", "traces_in", "traces_are", "time_axis", "labels", "variable"),
    *("axis_order", "record_order", "conditions", "temperature_unit", "strain_unit"),
)


@dataclass(frozen=True, kw_only=True)
class SeriesOptions:
    interval: float | None = parameter(
        "Sampling interval",
        "The time between the samples of repeated traces. It replaces that of the files.",
        default=None,
        unit="s",
        bounds=(1e-12, 1e6),
    )
    traces_in: Literal["rows", "columns"] | None = parameter(
        "Traces in",
        "How repeated traces lie in a table or array. Unless given, the longer side is time.",
        default=None,
    )
    traces_are: Literal["records", "channels"] | None = parameter(
        "A file's traces are",
        "Whether the traces of one file repeat each other, or are the channels of one record.",
        default=None,
    )
    time_axis: Literal["s", "ms", "us", "ns", "none"] | None = parameter(
        "Time axis",
        "The unit of the row or column of times beside repeated traces; none takes it for a trace.",
        default=None,
    )
    labels: int | None = parameter(
        "Leading labels",
        "How many numbers at the start of each trace are labels, and not samples.",
        default=None,
        bounds=(0, 10_000),
        advanced=True,
    )
    variable: str | None = parameter(
        "Variable",
        "The array of traces in a .mat, .npz or HDF5 file; several are parted by commas.",
        default=None,
    )
    record_order: Literal["time", "name", "given"] | None = parameter(
        "Order of records",
        "Unless given: by the time in the headers, or else as listed, with 2 before 10.",
        default=None,
        advanced=True,
    )
    conditions: str | None = parameter(
        "Conditions table",
        "The file that gives each record's time, temperature, pressure or strain.",
        default=None,
    )
    temperature_unit: Literal["C", "K", "F"] | None = parameter(
        "Temperature unit", "The unit of the records' temperatures.", default=None
    )
    strain_unit: Literal["fraction", "percent", "millistrain", "microstrain"] | None = parameter(
        "Strain unit", "The unit of the records' strains.", default=None
    )
