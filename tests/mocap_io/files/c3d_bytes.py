"""C3D files written byte by byte, with whatever fault a test wants."""

import struct

import numpy as np

PROCESSORS = {"intel": 84, "dec": 85, "sgi": 86}


def c3d_bytes(
    points, labels=None, *, processor="intel", scale=-1.0, analog=0, header=None, parameters=None
):
    """`points` are (frames, points, 3) at 100 Hz with NaN for gaps; `analog` is words a frame.

    `header` replaces fields of the header and `parameters` adds, replaces or (None) removes some.
    """
    frames, count, _ = points.shape
    order = ">" if processor == "sgi" else "<"
    labels = [f"M{number}" for number in range(count)] if labels is None else labels
    stated = {
        "POINT:USED": count,
        "POINT:FRAMES": min(frames, 65535),
        "POINT:SCALE": scale,
        "POINT:RATE": 100.0,
        "POINT:UNITS": ["mm"],
        "ANALOG:USED": analog,
    }
    for number, start in enumerate(range(0, len(labels), 255), 1):
        stated[f"POINT:LABELS{number if number > 1 else ''}"] = list(labels[start : start + 255])
    stated |= parameters or {}
    blocks = len(_section(stated | {"POINT:DATA_START": 0}, processor, order)) // 512 + 1
    section = _section({"POINT:DATA_START": 2 + blocks} | stated, processor, order)

    fields = {"points": count, "analog": analog, "first": 1, "last": min(frames, 65535)}
    fields |= {"scale": scale, "start": 2 + blocks, "samples": 1, "rate": 100.0} | (header or {})
    start = struct.pack(
        f"{order}BB5H4s2H4s",
        *(2, 0x50, fields["points"], fields["analog"], fields["first"], fields["last"], 0),
        *(_floats(fields["scale"], processor), fields["start"], fields["samples"]),
        _floats(fields["rate"], processor),
    )
    words = np.zeros((frames, count, 4))
    words[..., :3] = np.nan_to_num(points, nan=7.0) / (scale if scale > 0 else 1)
    words[..., 3] = np.where(np.isnan(points).any(axis=2), -1, 1)
    noise = np.random.default_rng(0).normal(0, 500, (frames, analog))
    words = np.hstack([words.reshape(frames, -1), noise])
    data = _floats(words, processor) if scale < 0 else words.round().astype(f"{order}i2").tobytes()
    return (
        start.ljust(512, b"\0")
        + section.ljust(512 * blocks, b"\0")
        + data
        + bytes(-len(data) % 512)
    )


def _floats(values, processor):
    if processor == "dec":  # four times the value, with the halves swapped
        halves = (4 * np.ravel(values)).astype("<f4").view("<u2").reshape(-1, 2)
        return halves[:, ::-1].tobytes()
    return np.ravel(values).astype(">f4" if processor == "sgi" else "<f4").tobytes()


def _section(parameters, processor, order):
    groups = list(dict.fromkeys(key.partition(":")[0] for key in parameters))
    records = [(-number, name, b"") for number, name in enumerate(groups, 1)]
    for key, value in parameters.items():
        if value is not None:
            group, _, name = key.partition(":")
            records.append((groups.index(group) + 1, name.strip(), _body(value, processor, order)))
    section = b"".join(
        struct.pack("bb", len(name), group)
        + name.encode()
        + struct.pack(f"{order}H", len(body) + 3)
        + body
        + b"\0"
        for group, name, body in records
    )
    return bytes([1, 0x50, min(len(section) // 512 + 1, 255), PROCESSORS[processor]]) + section


def _body(value, processor, order):
    if isinstance(value, bytes):
        return value
    if isinstance(value, list):
        texts = [text.encode() for text in value]
        width = max(map(len, texts))
        return bytes([255, 2, width, len(texts)]) + b"".join(text.ljust(width) for text in texts)
    array = np.asarray(value)
    shape = bytes([array.ndim, *array.shape])
    if array.dtype.kind == "f":
        return b"\4" + shape + _floats(array, processor)
    return b"\2" + shape + array.astype(f"{order}u2").tobytes()
