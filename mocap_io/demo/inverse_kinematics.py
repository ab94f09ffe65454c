"""From controls to joint angles. The legs reach for the feet, so a planted foot cannot slide."""

import numpy as np
from scipy.spatial.transform import Rotation

from mocap_io.demo.exercises import SIDES, smoothstep
from mocap_io.demo.routine import Controls
from mocap_io.skeleton.cmu import FOOT_SLOPE, BoneSpec, Build, bone_specs
from mocap_io.skeleton.forward_kinematics import fixed_rotation
from mocap_io.utils.arrays import Floats
from mocap_io.utils.units import CMU_UNIT

TOE_OUT = 9.0  # degrees
BALL_HEIGHT = 0.02  # metres from the floor to the joint at the ball of the foot
STRAIGHTEST = 0.997  # of the leg's length: a knee is never locked
HANGING_ARM = np.diag([-1.0, 1.0, -1.0])  # the upper arm's joint frame, in the chest's


def joint_angles(controls: Controls, build: Build, heading: float) -> dict[str, Floats]:
    """Each bone's (frames, degrees of freedom) as an AMC file has them, facing `heading`."""
    bones = bone_specs(build)
    trunk = {name: values[:, 0] for name, values in controls.items()}
    pelvis = _about("y", trunk["turn"]) @ _about("z", trunk["roll"]) @ _about("x", trunk["tilt"])
    hips = [pelvis @ np.array(bones[f"{side}hipjoint"].offset) for side in "lr"]
    feet = [_foot(controls, column, bones["lfoot"].length, build) for column in range(2)]
    grounded = controls | dict.fromkeys(["lift", "foot_forward"], 0 * controls["lift"])
    supports = [_foot(grounded, column, bones["lfoot"].length, build)[0] for column in range(2)]
    root = _root_position(trunk, hips, supports, bones, build)

    facing = _about("y", np.array(heading))
    angles = {"root": np.hstack([root @ facing.T / CMU_UNIT, _euler(facing @ pelvis)])}
    angles |= _spine(trunk)
    for column, side in enumerate("lr"):
        limb = {name: values[:, column] for name, values in controls.items()}
        ankle, foot = feet[column]
        angles |= _leg(side, limb, pelvis, ankle - root - hips[column], foot, bones)
        angles |= _arm(side, SIDES[column], limb, bones)
    return angles


def _about(axis: str, degrees: Floats) -> Floats:
    """Rotation matrices. These few lines are many times faster than SciPy's general routine."""
    i, j, k = np.roll(np.arange(3), -"xyz".index(axis))
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrices = np.zeros((*degrees.shape, 3, 3))
    matrices[..., i, i] = 1
    matrices[..., j, j] = matrices[..., k, k] = cos
    matrices[..., k, j], matrices[..., j, k] = sin, -sin
    return matrices


def _euler(matrices: Floats) -> Floats:
    """(frames, 3) degrees about X, then Y, then Z, without jumps of a whole turn."""
    x = np.arctan2(matrices[:, 2, 1], matrices[:, 2, 2])
    y = np.arcsin(np.clip(-matrices[:, 2, 0], -1, 1))
    z = np.arctan2(matrices[:, 1, 0], matrices[:, 0, 0])
    return np.degrees(np.unwrap(np.column_stack([x, y, z]), axis=0))


def _joint_frame(bone: BoneSpec) -> Floats:
    return fixed_rotation(bone.axis, "xyz")


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _foot(controls: Controls, column: int, length: float, build: Build) -> tuple[Floats, Floats]:
    """Where the ankle is, and the direction from there to the ball of the foot."""
    limb = {name: values[:, column] for name, values in controls.items()}
    ball = build.legs * np.column_stack(
        [
            limb["foot_x"] + SIDES[column] * limb["foot_out"],
            limb["lift"] + limb["jump"] + BALL_HEIGHT,
            limb["foot_z"] + limb["foot_forward"],
        ]
    )
    toe_out = _about("y", np.array(SIDES[column] * TOE_OUT))
    pitch = FOOT_SLOPE + np.maximum(limb["heel"], 0) - limb.get("toe_up", 0)
    direction = _about("x", pitch)[:, :, 2] @ toe_out.T
    return ball - length * direction, direction


def _root_position(
    trunk: Controls,
    hips: list[Floats],
    ankles: list[Floats],
    bones: dict[str, BoneSpec],
    build: Build,
) -> Floats:
    """As high as both legs would allow with neither foot lifted, less the crouch."""
    reach = STRAIGHTEST * (bones["lfemur"].length + bones["ltibia"].length)
    root = build.legs * np.column_stack([trunk["shift"], trunk["jump"], -0.12 - trunk["back"]])
    ceilings = []
    for hip, ankle in zip(hips, ankles, strict=True):
        x, _, z = (ankle - root - hip).T
        ceilings.append(ankle[:, 1] - hip[:, 1] + np.sqrt(reach**2 - x**2 - z**2))
    softness = 0.003  # metres; keeps the change from one supporting leg to the other smooth
    ceiling = -softness * np.logaddexp(-ceilings[0] / softness, -ceilings[1] / softness)
    root[:, 1] = ceiling - build.legs * softness * np.logaddexp(0, trunk["crouch"] / softness)
    return root


def _leg(
    side: str,
    limb: Controls,
    pelvis: Floats,
    to_ankle: Floats,
    foot: Floats,
    bones: dict[str, BoneSpec],
) -> dict[str, Floats]:
    thigh, shank = bones[f"{side}femur"].length, bones[f"{side}tibia"].length
    span = np.linalg.norm(to_ankle, axis=1)
    knee = 180 - np.degrees(np.arccos((thigh**2 + shank**2 - span**2) / (2 * thigh * shank)))
    at_hip = np.degrees(np.arccos((thigh**2 + span**2 - shank**2) / (2 * thigh * span)))

    # The knee points mostly where the foot does, and partly where the pelvis does.
    across = 2 * _unit(np.cross([0, 1, 0], foot)) + pelvis[:, :, 0]
    up = -to_ankle / span[:, None]
    forward = _unit(np.cross(across, up))
    straight = np.stack([np.cross(up, forward), up, forward], axis=2)
    femur = straight @ _about("x", -at_hip)
    tibia = femur @ _about("x", knee)

    x, y, z = np.einsum("fij,fi->jf", tibia, foot)
    yaw, pitch = np.degrees([np.arctan2(x, z), np.arctan2(-y, np.hypot(x, z))])
    vertical = (tibia @ _about("y", yaw))[:, 1]
    level = np.degrees(np.arctan2(vertical[:, 2], vertical[:, 1]))
    pressed = 1 - smoothstep((limb["lift"] + limb["jump"]) / 0.1)
    hip = _joint_frame(bones[f"{side}femur"]).T @ pelvis.swapaxes(1, 2) @ femur
    return {
        f"{side}femur": _euler(hip),
        f"{side}tibia": knee[:, None],
        f"{side}foot": np.column_stack([pitch - FOOT_SLOPE, yaw]),
        f"{side}toes": (pressed * (level - pitch + FOOT_SLOPE))[:, None],
    }


def _spine(trunk: Controls) -> dict[str, Floats]:
    back = np.column_stack([trunk["bend"], trunk["twist"], trunk["lean"]])
    neck = np.column_stack([trunk["nod"], trunk["look"], -0.15 * trunk["lean"]])
    return {
        "lowerback": back * [0.45, 0.3, 0.4],
        "upperback": back * [0.35, 0.4, 0.35],
        "thorax": back * [0.2, 0.3, 0.25],
        "lowerneck": 0.35 * neck,
        "upperneck": 0.45 * neck,
        "head": 0.2 * neck,
    }


def _arm(side: str, sign: float, limb: Controls, bones: dict[str, BoneSpec]) -> dict[str, Floats]:
    forward, out = limb["arm_forward"], limb["arm_out"]
    still = np.zeros_like(out)
    swing = Rotation.from_rotvec(np.column_stack([-forward, still, sign * out]), degrees=True)
    humerus = swing.as_matrix() @ _about("y", -sign * limb["arm_roll"]) @ HANGING_ARM
    shrug = sign * 14 * smoothstep((np.hypot(forward, out) - 50) / 110)
    clavicle = _about("z", shrug)
    shoulder = _joint_frame(bones[f"{side}humerus"]).T @ clavicle.swapaxes(1, 2) @ humerus
    elbow = np.logaddexp(0, limb["elbow"] / 3) * 3  # straightens softly, and no further
    return {
        f"{side}clavicle": np.column_stack([still, shrug]),
        f"{side}humerus": _euler(shoulder),
        f"{side}radius": elbow[:, None],
        f"{side}wrist": (-sign * (10 + 0.2 * limb["arm_roll"]))[:, None],
        f"{side}hand": np.column_stack([-12 + 0.08 * elbow, sign * (8 + 0.05 * forward)]),
        f"{side}fingers": (10 + 0.3 * elbow)[:, None],
        f"{side}thumb": np.column_stack([10 + 0.05 * elbow, sign * (20 + 0.05 * forward)]),
    }
