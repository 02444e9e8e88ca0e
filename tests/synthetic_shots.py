"""Shot records written without Fracscope."""

import struct

import numpy as np
import segyio

GEOMETRY = """type,name,shot,channel,east_m,north_m,depth_m,component,azimuth,dip
source,S1,101,,10,20,100,,,
force,S2,102,,10,20,110,,30,45
hydrophone,H1,,1,40,25,105,,,
geophone,G1,,2,41,26,115,Z12,120,
unused,trigger,,5,,,,,,
accelerometer,A1,,6,42,27,125,,200,-10
"""


def seg2_file(path, traces, keys):
    """Traces of 4-byte integers, each with its keywords."""

    def strings(pairs):
        texts = [f"{key} {value}".encode() for key, value in pairs.items()]
        return b"".join(struct.pack("<H", len(t) + 3) + t + b"\0" for t in texts) + b"\0\0"

    head = strings({"ACQUISITION_DATE": "04/MAR/2021", "ACQUISITION_TIME": "05:06:00"})
    blocks = [
        struct.pack("<HHIIB19x", 0x4422, 32 + len(own), 4 * len(trace), len(trace), 2)
        + own
        + np.asarray(trace).astype("<i4").tobytes()
        for trace, own in zip(traces, map(strings, keys), strict=True)
    ]
    pointers = 32 + 4 * len(blocks) + len(head) + np.cumsum([0, *map(len, blocks[:-1])])
    start = struct.pack(
        "<HHHHBccBcc18x", 0x3A55, 1, 4 * len(blocks), len(blocks), 1, b"\0", b"\0", 1, b"\n", b"\0"
    )
    path.write_bytes(start + pointers.astype("<u4").tobytes() + head + b"".join(blocks))
    return path


def segy_file(path, traces, interval_us=250, revision=1, **fields):
    """`fields` are segyio's names, each with one value or one for every trace."""
    traces = np.asarray(traces, np.float32)
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = 5, len(traces), range(traces.shape[1])
    columns = {getattr(segyio.TraceField, name): values for name, values in fields.items()}
    with segyio.create(path, spec) as file:
        file.bin.update(hdt=interval_us, rev=revision, mfeet=1)
        for row, trace in enumerate(traces):
            file.header[row] = {
                key: int(np.broadcast_to(values, len(traces))[row])
                for key, values in columns.items()
            }
            file.trace[row] = trace
    return path


def labelled(shot, channels, samples=8):
    """Traces whose first sample says where they belong: 1000 × shot + channel."""
    return 1000 * shot + np.array(channels)[:, None] + np.arange(samples) * 1e6
