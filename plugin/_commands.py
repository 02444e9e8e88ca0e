"""The commands that need no window. Each imports its science only when it runs."""

import argparse

from fracscope.core.diffusivity._parameters import DiffusivityParameters
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.plugin._flags import read_flags
from fracscope.plugin._terminal import aligned, show, show_progress, tell


def diffusivity(arguments: argparse.Namespace) -> None:
    from fracscope.core.diffusivity._analysis import fit_diffusivity
    from fracscope.core.diffusivity._summary import TABLE_HEADERS, details, headline, table_rows
    from fracscope.core.io._read import read_events
    from fracscope.core.io._region_file import read_region

    parameters = read_flags(arguments, DiffusivityParameters)
    region = read_region(arguments.region) if arguments.region else None
    hints = Hints(parameters.start, parameters.source.depth)
    catalog = read_events(
        arguments.events, read_flags(arguments, ReadOptions), hints, show_progress
    )
    result = fit_diffusivity(catalog, parameters, region, show_progress)
    report = catalog.report
    tell("note", report.assumptions)
    tell("warning", [*report.cautions, *result.warnings])
    document = result.to_json() | {"input": report.to_json()}
    document["warnings"] = [*report.cautions, *result.warnings]
    table = aligned([TABLE_HEADERS, *table_rows(result)])
    show(document, [headline(result), "", *table, "", *details(result)], arguments.json)
