"""Small generated files in the layouts that trackers and animation programs export."""

import base64
import io
import json
import pickle
import struct

import h5py
import numpy as np

PARTS = ("snout", "ear", "tail")


def rows(*columns, mark=","):
    """Lines of cells, from arrays with a row for each line. NaN is an empty cell."""
    cells = np.column_stack([np.reshape(each, (len(each), -1)).astype(object) for each in columns])
    return "".join(mark.join(map(_cell, row)) + "\n" for row in cells)


def _cell(value):
    return value if isinstance(value, str) else "" if np.isnan(value) else f"{value:.14g}"


def mouse(frames=30, axes=2, shift=0.0):
    """(frames, PARTS, axes): pixels, drifting to the right."""
    start = np.array([[100.0, 50, 30], [110, 60, 35], [150, 90, 20]])[:, :axes]
    return start + shift + np.arange(frames)[:, None, None] * np.array([2, 0.5, 0.25])[:axes]


def flat(pixels):
    """Image coordinates as a planar take's points."""
    return np.concatenate([pixels * (1, -1), np.zeros_like(pixels[..., :1])], axis=2)


def scored(points, scores=0.999):
    return np.dstack([points, np.broadcast_to(scores, points.shape[:2])])


def deeplabcut_labels(animals=()):
    owners = [(animal,) for animal in animals] or [()]
    coords = ("x", "y", "likelihood")
    return [("net", *own, part, each) for own in owners for part in PARTS for each in coords]


def deeplabcut_csv(values, animals=()):
    titles = ["scorer", *["individuals"] * bool(animals), "bodyparts", "coords"]
    header = rows(titles, np.array(deeplabcut_labels(animals)).T)
    return header + rows(np.arange(len(values)), values)


def hdf5(fill):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        fill(file)
    return buffer.getvalue()


def deeplabcut_table(values, animals=(), pickled=None):
    """As pandas writes with format="table"."""
    values = values.reshape(len(values), -1)

    def fill(file):
        table = np.zeros(len(values), [("index", "i8"), ("values_block_0", "f8", values.shape[1])])
        table["index"], table["values_block_0"] = np.arange(len(values)), values
        file["df_with_missing/table"] = table
        file["df_with_missing"].attrs["pandas_type"] = np.bytes_("frame_table")
        labels = pickled or pickle.dumps(deeplabcut_labels(animals), 0)
        file["df_with_missing/table"].attrs["values_block_0_kind"] = np.bytes_(labels)

    return hdf5(fill)


def deeplabcut_fixed(values, animals=(), key="poses"):
    """As pandas writes by default."""

    def fill(file):
        group = file.create_group(key)
        group.attrs["pandas_type"] = np.bytes_("frame")
        group["axis1"] = np.arange(len(values))
        group["block0_values"] = values.reshape(len(values), -1)
        for level, words in enumerate(zip(*deeplabcut_labels(animals), strict=True)):
            names, codes = np.unique(np.array(words, "S"), return_inverse=True)
            group[f"block0_items_level{level}"], group[f"block0_items_label{level}"] = names, codes

    return hdf5(fill)


def sleap_csv(tracks, frames, values):
    names = ",".join(f"{part}.{each}" for part in PARTS for each in ("x", "y", "score"))
    scores = np.full(len(frames), 0.9)
    return f"track,frame_idx,instance.score,{names}\n" + rows(tracks, frames, scores, values)


def sleap_hdf5(animals, order=(0, 3, 2, 1), dims=None):
    """`animals` is (tracks, frames, PARTS, 2), and `order` how the file turns that."""

    def fill(file):
        file.create_dataset("tracks", data=np.transpose(animals, order), compression="gzip")
        scores = np.full(np.shape(animals)[:3], 0.7)
        file["point_scores"] = scores.transpose([axis for axis in order if axis != 3])
        file["node_names"] = np.array(PARTS, "S")
        file["track_names"] = np.array([f"mouse {at}" for at in range(len(animals))], "S")
        file["edge_inds"] = [[0, 1], [1, 2]]
        if dims:
            file["tracks"].attrs["dims"] = np.bytes_(json.dumps(dims))

    return hdf5(fill)


def nexus(points, title="Trajectories", axes="X,Y,Z", units="mm,mm,mm", frames=None):
    count = points.shape[1]
    owners = "".join(f",Anna:{part}" + "," * axes.count(",") for part in PARTS[:count])
    header = (
        f"{title}\n100\n,{owners}\nFrame,Sub Frame{f',{axes}' * count}\n,{f',{units}' * count}\n"
    )
    frames = np.arange(len(points)) + 1 if frames is None else frames
    return header + rows(frames, np.zeros(len(points)), points) + "\n"


def motive(points, space="Global", rotation="X,Y,Z,W"):
    """A chain of bones, in format 1.25 with a timecode."""
    turn = [0, 0, 0.6, 0.8] if "W" in rotation else [10, 20, 30]
    width = len(turn) + 3

    def each(cells):
        return "".join(f",{cell}" * width for cell in cells)

    values = np.dstack([np.broadcast_to(turn, (*points.shape[:2], len(turn))), points])
    frames = np.arange(len(points))
    return (
        "Format Version,1.25,Take Name,a,Take Notes,,Capture Frame Rate,240,Export Frame Rate,"
        f"120.000000,Length Units,Centimeters,Coordinate Space,{space}\n\n"
        f",Type,{each(['Bone'] * 3)}\n,Name,{each(f'Rig:{part}' for part in PARTS)}\n"
        f",ID,{each('123')}\n,Parent,{each(['Root', *PARTS[:2]])}\n"
        f",,{(',Rotation' * len(turn) + ',Position' * 3) * 3}\n"
        f"Frame,Time (Seconds),TimeCode{f',{rotation},X,Y,Z' * 3}\n"
    ) + rows(frames, (frames / 120).round(6), [f"15:26:46:{n:02}.00" for n in frames], values)


def qualisys(points, is_rigid=False, is_timed=False, is_headed=False):
    """Rigid bodies are turned a quarter about z."""
    frames, names = np.arange(len(points)), "\t".join(PARTS)
    pose = [0, 0, 90, 0.5, 0, 1, 0, -1, 0, 0, 0, 0, 1, np.nan] if is_rigid else []
    values = np.dstack([points, np.broadcast_to(pose, (*points.shape[:2], len(pose)))])
    rest = "Y\tZ\tRoll\tPitch\tYaw\tResidual\t" + "".join(f"Rot[{at}]\t" for at in range(9))
    headings = [f"{part} X\t" + (rest if is_rigid else f"{part} Y\t{part} Z") for part in PARTS]
    return (
        f"FILE_VERSION\t2.0.0\nNO_OF_FRAMES\t{len(points)}\nFREQUENCY\t100\n"
        + (f"DATA_INCLUDED\t6D\nBODY_NAMES\t{names}\n" if is_rigid else f"MARKER_NAMES\t{names}\n")
        + ("Frame\tTime\t" * is_timed + "\t".join(headings) + "\n") * is_headed
        + rows(*[frames + 1, frames / 100] * is_timed, values, mark="\t")
    )


def opensim(names, values, header="Coordinates\ninDegrees=no\n"):
    times = np.arange(len(values)) / 50
    return f"{header}endheader\ntime\t" + "\t".join(names) + "\n" + rows(times, values, mark="\t")


def xsens_dot(ticks, header="DeviceTag:,RF\nOutputRate:,60Hz\n\n"):
    count = np.arange(len(ticks))
    names = "PacketCounter,SampleTimeFine,Quat_W,Quat_X,Quat_Y,Quat_Z,Acc_X,Acc_Y,Acc_Z,Status\n"
    return (
        header + names + rows(count, ticks, np.tile([0.6, 0, 0.8, 0, 1, 2, 9, 0], (len(ticks), 1)))
    )


def mvnx(points, numbers=None, doctype=""):
    def frame(attributes, positions):
        listed = " ".join(map(str, positions.ravel()))
        return (
            f"<frame {attributes}><orientation>{'1 0 0 0 ' * 3}</orientation>\n"
            f"<position>{listed}</position><jointAngle>1 2 3</jointAngle></frame>\n"
        )

    numbers = range(len(points)) if numbers is None else numbers
    frames = (
        frame(f'index="{n}" type="normal"', row) for n, row in zip(numbers, points, strict=True)
    )
    return (
        f'<?xml version="1.0"?>\n{doctype}<mvnx version="4"><subject label="A" frameRate="240">\n'
        "<segments>" + "".join(f'<segment label="{part}"/>' for part in PARTS) + "</segments>\n"
        '<joints><joint label="jEar"><connector1>snout/jEar</connector1>'
        "<connector2>ear/jEar</connector2></joint></joints>\n<frames>"
        + frame('type="tpose"', points[0] + 5)
        + "".join(frames)
        + "</frames></subject></mvnx>\n"
    )


def gltf_parts(keys=11, interpolation="LINEAR", animations=("wave",)):
    """The JSON and data of an arm 2 m long and 1 m up, which swings from x to y in 1 s."""
    times = np.linspace(0, 1, keys)
    halves = times * np.pi / 4
    turns = np.column_stack([0 * times, 0 * times, np.sin(halves), np.cos(halves)])
    turns[1::2] *= -1 if interpolation == "LINEAR" else 1  # the same rotations
    if interpolation == "CUBICSPLINE":
        slopes = np.pi / 4 * turns[:, [0, 1, 3, 2]] * (1, 1, 1, -1)
        turns = np.stack([slopes, turns, slopes], axis=1).reshape(-1, 4)
    data = np.r_[times, turns.ravel()].astype("<f4").tobytes()
    animation = {
        "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}}],
        "samplers": [{"input": 0, "output": 1, "interpolation": interpolation}],
    }
    floats = {"bufferView": 0, "componentType": 5126}
    return {
        "asset": {"version": "2.0"},
        "nodes": [
            {"children": [1], "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 1, 0, 1]},
            {"name": "base", "children": [2]},
            {"name": "tip", "translation": [1, 0, 0]},
        ],
        "skins": [{"joints": [1, 2]}],
        "animations": [{"name": name, **animation} for name in animations],
        "accessors": [
            {**floats, "count": keys, "type": "SCALAR"},
            {**floats, "count": len(turns), "type": "VEC4", "byteOffset": 4 * keys},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}],
    }, data


def gltf(document, data, uri=None):
    uri = uri or f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}"
    return json.dumps(document | {"buffers": [{"uri": uri}]}, indent=1)


def glb(document, data):
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(data), b"BIN\0") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
