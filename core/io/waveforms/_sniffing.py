"""Recognises seismograms by their first bytes. It loads nothing heavy."""

import bz2
import gzip
import itertools
import lzma
import os
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from fracscope.core.io._sniffing import ZARR_FILES, head_of

HEAD_BYTES = 632
WAVEFORM_SUFFIXES = (".mseed", ".miniseed", ".msd", ".ms", ".sac", ".sg2", ".seg2")
ARCHIVE_SUFFIXES = (".zip", ".tar", ".gz", ".tgz")
# What a damaged, encrypted or unknown archive raises.
ARCHIVE_ERRORS = (
    *(OSError, EOFError, RuntimeError, ValueError),
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)
_COMPRESSIONS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_MOST_PEEKS = 200


def waveform_format(head: bytes) -> str | None:
    if head.startswith((b"\x55\x3a\x01\x00", b"\x3a\x55\x00\x01")):
        return "SEG-2"
    if head.startswith(b"MS\x03"):
        return "miniSEED 3"
    if re.match(rb"\d{6}V 0(08|10|11)", head):
        return "miniSEED"
    for order in "<>":
        if re.match(rb"[\d \0]{6}[DRQM][\0 -~]{13}", head) and len(head) >= 48:
            year, day, hour, minute = struct.unpack_from(f"{order}HHBB", head, 20)
            if 1900 <= year <= 2100 and day <= 366 and hour < 24 and minute < 60:
                return "miniSEED"
        # SAC's header has its version at byte 304, and ends in text.
        ends_in_text = re.fullmatch(rb"[\0 -\xff]{192}", head[440:HEAD_BYTES])
        if ends_in_text and struct.unpack_from(f"{order}i", head, 304)[0] in (6, 7):
            return "SAC"
    return None


def is_archive(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", *_COMPRESSIONS)) or _is_tar(head)


def _is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def archive_members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """Each plain file in an archive, as a stream. Its name is a label, and never a path."""
    head = head_of(path, HEAD_BYTES)
    if head.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            for entry in archive.infolist():
                if not entry.is_dir():
                    with archive.open(entry) as stream:
                        yield entry.filename, stream
        return
    module = next((own for mark, own in _COMPRESSIONS.items() if head.startswith(mark)), None)
    with module.open(path) if module else path.open("rb") as whole:
        is_tar = _is_tar(whole.read(512))
        whole.seek(0)
        if not is_tar:
            yield path.stem, whole
            return
        with tarfile.open(fileobj=whole, mode="r|") as tar:
            for member in tar:
                if member.isfile() and (content := tar.extractfile(member)):
                    yield member.name, content


def files_in(folder: Path) -> Iterator[Path]:
    """A folder's files at any depth, in order of name, without hidden ones."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from (path for path in paths if path.is_file())


def holds_waveforms(path: Path) -> bool:
    """Whether a file is a seismogram, or a folder or archive has one among its first files."""
    if path.is_dir():
        is_zarr = any((path / name).is_file() for name in ZARR_FILES)
        files = itertools.islice(files_in(path), _MOST_PEEKS)
        return not is_zarr and any(map(holds_waveforms, files))
    head = head_of(path, HEAD_BYTES) if path.is_file() else b""
    if not is_archive(head):
        return waveform_format(head) is not None
    try:
        members = itertools.islice(archive_members(path), _MOST_PEEKS)
        return any(waveform_format(stream.read(HEAD_BYTES)) for _, stream in members)
    except ARCHIVE_ERRORS:
        return path.suffix.lower() in ARCHIVE_SUFFIXES  # the reader says what is wrong with it
