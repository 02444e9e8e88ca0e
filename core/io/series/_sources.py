"""The files of a series among files, folders and archives, in order."""

import re
import shutil
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.io.series._sniffing import (
    ARCHIVE,
    ARRAY_FORMATS,
    SHOT_FORMATS,
    TABLE,
    format_of,
)
from fracscope.core.io.waveforms._members import MOST_FILE_BYTES, MOST_FILES
from fracscope.core.io.waveforms._reader import some_of
from fracscope.core.io.waveforms._sniffing import ARCHIVE_ERRORS, archive_members, files_in

PLAIN, GATHERS, SEISMOGRAMS = "a table or array", "a shot record", "a seismogram"


class Source(NamedTuple):
    """`path` holds the bytes. `file` is the same, or else the archive that they came from."""

    label: PurePosixPath
    path: Path
    file: Path
    format: str

    @property
    def name(self) -> str:
        return self.label.name

    @property
    def family(self) -> str:
        if self.format in (TABLE, *ARRAY_FORMATS):
            return PLAIN
        return GATHERS if self.format in SHOT_FORMATS else SEISMOGRAMS


class Finder:
    """Archives are unpacked into `scratch` under numbers, so that no member chooses a path."""

    def __init__(
        self, scratch: Path, unwanted: Sequence[Path], report: ReadReport, progress: Progress
    ) -> None:
        self._scratch, self._unwanted = scratch, unwanted
        self._report, self._progress = report, progress
        self._room, self._count = 0.9 * shutil.disk_usage(scratch).free, 0

    def find(self, paths: Sequence[Path], order: str | None) -> list[Source]:
        found = [source for path in _ordered(paths, order) for source in self._in(path)]
        if not found:
            raise InputError("No file of traces was given; name one, or a folder of them.")
        if odd := next((own for own in found if own.family != found[0].family), None):
            raise InputError(
                f"{found[0].name} is {found[0].family} and {odd.name} is not; give files of one "
                "kind, and a table of conditions or geometry by its own flag."
            )
        return found

    def _in(self, path: Path) -> list[Source]:
        if not path.exists():
            raise InputError(f"There is no such file as {path}; check the path.")
        if path.is_dir():
            files = (file for file in files_in(path) if file.resolve() not in self._unwanted)
            found = [own for file in files for own in self._members(file, file.relative_to(path))]
        else:
            found = list(self._members(path, Path(path.name)))
        if not found:
            raise InputError(f"{path.name} holds no file of traces; choose another.")
        return self._main_files(found) if len(found) > 1 else found

    def _members(self, file: Path, label: Path) -> Iterator[Source]:
        self._tick()
        if (kind := format_of(file)) != ARCHIVE:
            yield Source(PurePosixPath(label.as_posix()), file, file.resolve(), kind)
            return
        try:
            for name, stream in archive_members(file):
                inner = PurePosixPath(label.parent.as_posix(), name.replace("\\", "/"))
                if not inner.name.startswith("."):
                    copy = self._unpack(stream, inner.suffix)
                    yield Source(inner, copy, file.resolve(), format_of(copy))
        except InputError:
            raise
        except ARCHIVE_ERRORS as error:
            raise InputError(f"{file.name} is damaged or locked; copy or save it again.") from error

    def _tick(self) -> None:
        self._progress(0.0, "Looking for traces")
        self._count += 1
        if self._count > MOST_FILES:
            raise InputError(f"There are over {MOST_FILES:,} files; open fewer at a time.")

    def _unpack(self, stream: IO[bytes], suffix: str) -> Path:
        self._tick()
        ending = suffix if re.fullmatch(r"\.\w{1,8}", suffix, re.ASCII) else ""
        path = self._scratch / f"{self._count}{ending}"
        with path.open("wb") as copy:
            while piece := stream.read(2**22):
                self._progress(0.0, "Unpacking")
                self._room -= copy.write(piece)
                if self._room < 0 or copy.tell() > MOST_FILE_BYTES:
                    raise InputError(
                        f"An archive holds a file of over {MOST_FILE_BYTES / 1e9:.0f} GB, or more "
                        "than the disk has room for; unpack the part you need and open that."
                    )
        return path

    def _main_files(self, found: list[Source]) -> list[Source]:
        """Those of the kind that makes up most of a folder, without the notes among them."""

        def kind(source: Source) -> tuple[str, str]:
            ending = re.sub(r"\d+", "", source.label.suffix.lower())
            return source.family, ending if source.format in (TABLE, "seismogram") else ""

        sizes = {source: source.path.stat().st_size for source in found}
        kinds: Counter[tuple[str, str]] = Counter()
        for source, size in sizes.items():
            kinds[kind(source)] += size**0.5  # so that one photograph outweighs no records
        main = kinds.most_common(1)[0][0]
        kept = [source for source in found if kind(source) == main]
        if main[0] == PLAIN:
            least = statistics.median(sizes[source] for source in kept) / 10
            kept = [source for source in kept if sizes[source] >= least]
        if others := sorted(source.name for source in set(found) - set(kept)):
            self._report.warnings.append(
                f"Unlike the other files, and passed over: {some_of(others)}."
            )
        return sorted(kept, key=lambda source: _by_number(str(source.label).casefold()))


def record_names(sources: Sequence[Source]) -> list[str]:
    """The shortest form of the files' names that tells them apart."""
    forms: tuple[Callable[[Source], str], ...] = (
        lambda own: re.sub(r"\.[A-Za-z]\w*$", "", own.name),
        lambda own: own.name,
        lambda own: f"{own.file.parent.name}/{own.name}",
        lambda own: str(own.label),
    )
    lists = [list(map(form, sources)) for form in forms]
    return next((names for names in lists if len(set(names)) == len(names)), lists[0])


def _by_number(text: str) -> list[str]:
    """Record 2 comes before 2.5, and that before 10."""
    padded = re.sub(r"\d+", lambda digits: digits[0].zfill(20), text)
    return re.split(r"/|\.(?=[A-Za-z]\w*$)", padded)


def _ordered(paths: Sequence[Path], order: str | None) -> list[Path]:
    """A list that a shell has sorted is mended. One in any other order was meant so."""
    if order == "name":
        return sorted(paths, key=lambda path: _by_number(path.as_posix().casefold()))
    texts = [path.as_posix() for path in paths]
    bare = [re.sub(r"[\W_]", "", text.casefold()) for text in texts]
    is_sorted = texts == sorted(texts) or bare == sorted(bare)
    if order == "given" or not is_sorted:
        return list(paths)
    # Only files that differ in nothing but their numbers change places.
    stems = [re.sub(r"\d+", "0", text) for text in texts]
    first = {stem: place for place, stem in reversed(list(enumerate(stems)))}
    if sum(a != b for a, b in zip(stems, ["", *stems], strict=False)) > len(first):
        first = dict.fromkeys(first, 0)  # such as 1_a, 1_b, 2_a
    places = sorted(range(len(paths)), key=lambda k: (first[stems[k]], _by_number(texts[k])))
    return [paths[place] for place in places]
