"""The steps that every format shares, from a file's arrays to a volume."""

import math

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.data._volume import Volume
from fracscope.core.io._field_names import FIELD_OF_ROLE
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.volumes._axes import order_axes, place_grid, trim_padding
from fracscope.core.io.volumes._fields import Fields
from fracscope.core.io.volumes._masks import Masks
from fracscope.core.io.volumes._raw import RawVolume
from fracscope.core.io.volumes._surveys import settle_surveys


def assemble(raw: RawVolume, name: str, options: ReadOptions, report: ReadReport) -> Volume:
    depths, norths, easts = (len(axis.values) for axis in raw.axes)
    if not (raw.fields and depths and norths and easts) or (
        raw.times is not None and not len(raw.times)
    ):
        raise InputError("It holds a grid but no values; check that the export is complete.")
    settle_surveys(raw, name, options, report)
    order_axes(raw)
    planes = trim_padding(raw, options)
    fields = Fields(raw, options, report)
    grid = place_grid(raw, fields.in_km_s, options, report)
    masks = Masks(fields.in_si(), report)
    if planes:
        masks.counts["padding"] = depths * norths * easts - math.prod(grid.shape)
        report.assumptions.append(
            f"Trimmed {masks.counts['padding']:,} nodes of padding, in {planes} far "
            f"plane{'s' * (planes > 1)} (--padding-ratio)."
        )
    masks.apply(options, raw.exported)
    first = () if raw.exported else FIELD_OF_ROLE.values()
    names = (name for name in (*first, *masks.fields) if name in masks.fields.keys() - raw.helpers)
    kept = {name: masks.fields[name] for name in names}
    file_shape = (depths, norths, easts) if planes else None
    return Volume(name, grid, kept, raw.times, raw.synthetic, report, file_shape, masks.counts)
