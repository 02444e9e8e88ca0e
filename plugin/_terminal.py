"""Results on standard output; progress and warnings on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any


def show_progress(fraction: float, stage: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{stage}: {fraction:.0%}\033[K", end="", file=sys.stderr, flush=True)


def clear_progress() -> None:
    if sys.stderr.isatty():
        print("\r\033[K", end="", file=sys.stderr, flush=True)


def tell(label: str, messages: Iterable[str]) -> None:
    clear_progress()
    for message in messages:
        print(f"{label}: {message}", file=sys.stderr)


def show(document: dict[str, Any], lines: Iterable[str], as_json: bool) -> None:
    clear_progress()
    print(json.dumps(document, allow_nan=False) if as_json else "\n".join(lines))


def show_result(
    document: dict[str, Any],
    lines: Iterable[str],
    reports: Sequence[Any],
    warnings: Iterable[str],
    as_json: bool,
) -> None:
    """A method's result, after what was assumed and doubted in reading its inputs."""
    warnings = [*(text for report in reports for text in report.cautions), *warnings]
    tell("note", [text for report in reports for text in report.assumptions])
    tell("warning", warnings)
    show(document | {"warnings": warnings}, lines, as_json)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
