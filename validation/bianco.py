"""The two kinematic models of a double slider in Bianco, Monti and Belfiore (2021), in one plane.

Points are complex numbers x + iz, and the lower dish's centre of curvature is the origin. The pad's corners are
A and B on the lower dish, from left to right, and C and D on the upper one. Both plates stay level.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import root

A, B, C, D = range(4)


@dataclass(frozen=True)
class Prototype:
    """Their table 1. Its amplitudes are in centimetres."""

    dish_angle: float  # half-angles, in degrees
    pad_angle: float
    amplitude: float
    radius: float = 1.0
    side: float = 0.15
    rate: float = 30.0  # rad/s, of the ground's sine

    @property
    def half_width(self) -> float:
        return self.radius * math.sin(math.radians(self.pad_angle))

    @property
    def height(self) -> float:
        return self.side + 2 * self.radius * (1 - math.cos(math.radians(self.pad_angle)))

    @property
    def length(self) -> float:
        return 2 * self.radius - self.height

    def corners(self, centre: complex, tilt: float) -> np.ndarray:
        shape = self.half_width * np.array([-1, 1, -1, 1]) + 0.5j * self.side * np.array([-1, -1, 1, 1])
        return centre + shape * np.exp(1j * tilt)

    def bearing(self, friction: float) -> dict[str, Any]:
        """As a [bearing] table, in metres."""
        travel = self.radius * math.sin(math.radians(self.dish_angle)) - self.half_width
        sizes = {"R": self.radius, "h": self.height / 2, "d": travel, "b": 2 * self.half_width, "ring_height": 0.02}
        return {"type": "double", "friction": friction, **{key: [value] * 2 for key, value in sizes.items()}}


PROTOTYPES = {"flat": Prototype(21, 10, 0.1908), "squat": Prototype(18, 5, 0.225)}


@dataclass(frozen=True)
class Pose:
    centre: complex  # of the pad
    tilt: float
    top: complex  # the upper dish's centre of curvature
    stuck_turn: float = 0.0  # how far the pad turned while it stuck, on the way here

    def arms(self, pad: Prototype) -> np.ndarray:
        """From each corner's centre of curvature to the corner."""
        return pad.corners(self.centre, self.tilt) - np.array([0, 0, self.top, self.top])

    def interpenetration(self, pad: Prototype) -> np.ndarray:
        return np.abs(self.arms(pad)) - pad.radius

    def rise(self, pad: Prototype) -> float:
        return self.top.imag + pad.length


def _off_tangents(pad: Prototype, earlier: Pose, pose: Pose) -> np.ndarray:
    """How far each corner is from the tangent at the place where it last touched its dish."""
    normals = earlier.arms(pad) / np.abs(earlier.arms(pad))
    return (pose.arms(pad) * normals.conj()).real - pad.radius


def slide(pad: Prototype, pose: Pose, displacement: float) -> Pose:
    """Compliant sliding, their equation 5: all four corners follow their tangents."""

    def trial(q: np.ndarray) -> Pose:
        return Pose(complex(q[0], q[1]), q[2], complex(displacement, q[3]))

    guess = [pose.centre.real, pose.centre.imag, pose.tilt, pose.top.imag]
    return trial(root(lambda q: _off_tangents(pad, pose, trial(q)), guess, tol=1e-13).x)


def stick_and_slip(pad: Prototype, pose: Pose, displacement: float) -> Pose:
    """Their equations 31 and 37: the compressed diagonal jams and turns, and then its ends slip."""
    move = displacement - pose.top.real
    ends = [A, D] if move < 0 else [B, C]
    foot, head = pad.corners(pose.centre, pose.tilt)[ends]
    reach = (head - foot).real + move
    diagonal = complex(reach, math.sqrt(abs(head - foot) ** 2 - reach**2))
    turn = float(np.angle(diagonal / (head - foot)))
    stuck = Pose(foot + diagonal / 2, pose.tilt + turn, pose.top + foot + diagonal - head)
    top = complex(displacement, -math.sqrt(pad.length**2 - displacement**2))

    def trial(q: np.ndarray) -> Pose:
        return Pose(q[0] * top, q[1], top, turn)

    return trial(root(lambda q: _off_tangents(pad, stuck, trial(q))[ends], [0.5, pose.tilt], tol=1e-13).x)


Step = Callable[[Prototype, Pose, float], Pose]


def follow(pad: Prototype, step: Step, displacements: Sequence[float] | np.ndarray) -> list[Pose]:
    """The poses along a history of the upper plate's displacement, from rest."""
    poses = [Pose(-0.5j * pad.length, 0.0, -1j * pad.length)]
    for displacement in displacements:
        poses.append(step(pad, poses[-1], float(displacement)))
    return poses[1:]


def shaken(pad: Prototype, step: Step, dt: float) -> list[Pose]:
    """Under their sine, for one second."""
    return follow(pad, step, pad.amplitude * np.sin(pad.rate * dt * np.arange(1, round(1 / dt) + 1)))
