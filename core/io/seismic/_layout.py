"""Where a SEG-Y file's traces lie, and how they are stored. Bytes count from 1, as in SEG-Y."""

import re
import struct
from dataclasses import dataclass
from typing import Any, BinaryIO

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.seismic._sniffing import (
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    TRACE_HEADER_BYTES,
    decode_text,
)

IBM, IEEE = 1, 5
# By format code: NumPy's kind, the size in bytes, and the name.
FORMATS = {
    IBM: ("u", 4, "IBM floats"),
    IEEE: ("f", 4, "IEEE floats"),
    6: ("f", 8, "8-byte IEEE floats"),
    **{c: ("i", n, f"{n}-byte integers") for c, n in {8: 1, 3: 2, 7: 3, 2: 4, 9: 8}.items()},
    **{c: ("u", n, f"{n}-byte unsigned") for c, n in {16: 1, 11: 2, 15: 3, 10: 4, 12: 8}.items()},
}
_CODES = {"ibm": IBM, "ieee": IEEE, "int32": 2, "int16": 3, "int8": 8}
_MOST_STANZAS = 10_000


@dataclass(frozen=True)
class Layout:
    head: bytes
    order: str
    code: int
    first_byte: int
    # With the further trace headers of revision 2.
    header_bytes: int
    samples: int
    count: int

    @property
    def trace_bytes(self) -> int:
        return self.header_bytes + self.samples * FORMATS[self.code][1]

    @property
    def text(self) -> str:
        return decode_text(self.head[:TEXT_BYTES])

    @property
    def revision(self) -> int:
        return _revision(self.head)

    def binary(self, byte: int, kind: str) -> Any:
        """A field of the binary header; `kind` is a code of the struct module."""
        return struct.unpack_from(self.order + kind, self.head, byte - 1)[0]


def read_layout(file: BinaryIO, options: ReadOptions, report: ReadReport) -> Layout:
    size = file.seek(0, 2)
    file.seek(0)
    head = file.read(FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES:
        raise InputError(
            f"It has {size:,} bytes, too few for SEG-Y's headers; check that the copy is complete."
        )
    order, code = _order_and_code(head, options)
    bare = Layout(head, order, code, 0, 0, 0, 0)
    first_byte, header_bytes = _first_byte(file, bare), _header_bytes(bare)
    room = size - first_byte
    if bare.revision == 2:
        room -= TEXT_BYTES * max(bare.binary(3529, "i"), 0)
    if room < header_bytes:
        raise InputError("It ends before its first trace; check that the copy is complete.")

    file.seek(first_byte + 114)
    in_trace = struct.unpack(order + "H", file.read(2))[0]
    in_file = (bare.revision == 2 and bare.binary(3269, "I")) or bare.binary(3221, "H")
    if not (stated := [count for count in (in_file, in_trace) if count]):
        raise InputError("Its headers give no count of samples; export it again.")
    lengths = {count: header_bytes + count * FORMATS[code][1] for count in stated}
    promised = bare.binary(3513, "Q") if bare.revision == 2 else 0
    if bare.revision == 2 and bare.binary(3529, "i") < 0 and promised:
        room = min(room, promised * lengths[stated[0]])
    fitting = [count for count in stated if room % lengths[count] == 0]
    # Where both counts fit the size, the right one leads to a second header like the first.
    if len(set(fitting)) == 2:
        fitting.sort(key=lambda n: not _repeats(file, first_byte + 114, lengths[n], size))
    samples = (fitting or stated)[0]
    count, rest = divmod(room, lengths[samples])
    if rest or count < promised:
        _cut_short(count, samples, promised, options, report)
    if in_file and in_trace and in_file != in_trace and in_file < 2**16:
        report.assumptions.append(
            f"The binary header says {in_file:,} samples and the first trace {in_trace:,}; "
            f"{samples:,} fits the file's size."
        )
    ending = "big" if order == ">" else "little"
    report.format = f"SEG-Y revision {bare.revision}, {FORMATS[code][2]}, {ending}-endian"
    report.settled["byte_order"] = ending
    return Layout(head, order, code, first_byte, header_bytes, samples, count)


def _revision(head: bytes) -> int:
    # Writers disagree on the order of the major and the minor number.
    major = head[3500] or head[3501]
    return major if major <= 2 else 0


def _order_and_code(head: bytes, options: ReadOptions) -> tuple[str, int]:
    if head[3296:3300] == b"\x02\x01\x04\x03":
        raise InputError("Its bytes are swapped in pairs; export it big- or little-endian.")
    codes = {order: struct.unpack_from(order + "H", head, 3224)[0] for order in "><"}
    order = "<" if 0 < codes["<"] <= 16 else ">"
    order = {"big": ">", "little": "<", None: order}[options.byte_order]
    code = _CODES[options.sample_format] if options.sample_format else codes[order]
    if code == 4:
        raise InputError("Its samples are fixed-point with gain; export them as IEEE floats.")
    if code not in FORMATS:
        raise InputError(
            f"Its sample format code is {code}, which SEG-Y does not have; check that it is "
            "SEG-Y, or give the format (--sample-format)."
        )
    return order, code


def _first_byte(file: BinaryIO, bare: Layout) -> int:
    if bare.revision == 2 and (stated := bare.binary(3521, "Q")) >= FILE_HEADER_BYTES:
        return int(stated)
    if (stanzas := bare.binary(3505, "h")) >= 0:
        return FILE_HEADER_BYTES + TEXT_BYTES * int(stanzas)
    for _ in range(_MOST_STANZAS):
        if len(raw := file.read(TEXT_BYTES)) < TEXT_BYTES:
            break
        texts = (re.sub(r"\s", "", raw.decode(name)).lower() for name in ("latin-1", "cp037"))
        if any("((seg:endtext))" in text for text in texts):
            return file.tell()
    raise InputError("Its extended text header has no EndText stanza; export it again.")


def _header_bytes(bare: Layout) -> int:
    if bare.revision < 2:
        return TRACE_HEADER_BYTES
    # The count takes four bytes in revision 2.0 and two in 2.1, and files mix the two up.
    short, long = bare.binary(3507, "H"), bare.binary(3507, "I")
    further = short if short or bare.head[3500:3502] == b"\x02\x01" else long
    return TRACE_HEADER_BYTES * (1 + int(further))


def _repeats(file: BinaryIO, at: int, stride: int, size: int) -> bool:
    if at + stride + 4 > size:
        return False
    file.seek(at)
    first = file.read(4)
    file.seek(at + stride)
    return file.read(4) == first


def _cut_short(
    count: int, samples: int, promised: int, options: ReadOptions, report: ReadReport
) -> None:
    if not count:
        raise InputError(
            f"It is too short for one trace of {samples:,} samples, so it is cut off or its "
            "header is damaged; copy or export it again."
        )
    if options.cut_trace != "drop":
        where = f"after {count:,} of {promised:,} traces" if promised else "inside a trace"
        raise InputError(
            f"It ends {where}, so it is cut off or its traces differ in length; copy it again, "
            f"or read its {count:,} whole traces of {samples:,} samples (--cut-trace drop)."
        )
    report.drop("the file is cut off", max(promised - count, 1), count + 1)
