"""A linear structure as matrices, and where the bearings' plates are fixed to it."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Attachment:
    """How one degree of freedom moves one plate. Each weight is a horizontal vector x + iy."""

    freedom: int
    bearing: int
    top: bool
    shift: complex = 0j
    turn: complex = 0j  # of the plate's upward axis
    lever: complex = 0j  # takes the plate's moment; it equals `turn` unless the plate's rotation is ignored


@dataclass(frozen=True)
class LinearSystem:
    """M ü + C u̇ + K u = −inertia · (ground acceleration), with u relative to the ground."""

    mass: np.ndarray
    damping: np.ndarray
    stiffness: np.ndarray
    inertia: np.ndarray  # complex, x + iy
    attachments: tuple[Attachment, ...] = ()


def rigid_mass(mass: float) -> LinearSystem:
    attachments = (Attachment(0, 0, True, 1), Attachment(1, 0, True, 1j))
    return LinearSystem(mass * np.eye(2), np.zeros((2, 2)), np.zeros((2, 2)), mass * np.array([1, 1j]), attachments)


NOTHING = LinearSystem(np.zeros((0, 0)), np.zeros((0, 0)), np.zeros((0, 0)), np.zeros(0, complex))
