"""A structure as matrices, with the places where bearings and friction dampers act on it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from mbd.problem import Above, Rig, RigidMass
from mbd.structures.bridge import Bridge
from mbd.structures.building import GRAVITY, Building, FrictionDamper

DIRECTIONS = (1, 1j)  # x and y; a horizontal vector is held as x + iy


@dataclass(frozen=True)
class Attachment:
    """How one degree of freedom moves one plate."""

    freedom: int
    bearing: int
    top: bool
    shift: complex = 0j
    turn: complex = 0j  # of the plate's upward axis
    lever: complex = 0j  # takes the plate's moment; it equals `turn` unless the plate's rotation is ignored


@dataclass(frozen=True)
class Joint:
    """A friction damper between two degrees of freedom."""

    floor: int
    brace: int
    damper: FrictionDamper


@dataclass(frozen=True)
class LinearSystem:
    """M ü + C u̇ + K u = −inertia · (ground acceleration), with u relative to the ground."""

    mass: np.ndarray
    stiffness: np.ndarray
    damping: np.ndarray
    inertia: np.ndarray  # complex
    levels: np.ndarray  # (level, 3, freedom): gives each level's x, y and twist
    start: np.ndarray  # displacement
    attachments: tuple[Attachment, ...] = ()
    joints: tuple[Joint, ...] = ()

    def __len__(self) -> int:
        return len(self.mass)

    def extended(
        self, mass: np.ndarray, stiffness: np.ndarray, damping: np.ndarray, inertia: np.ndarray
    ) -> "LinearSystem":
        """With more degrees of freedom, not yet joined to the others."""
        return replace(
            self,
            mass=block_diag(self.mass, mass),
            stiffness=block_diag(self.stiffness, stiffness),
            damping=block_diag(self.damping, damping),
            inertia=np.append(self.inertia, inertia),
            levels=np.pad(self.levels, ((0, 0), (0, 0), (0, len(mass)))),
            start=np.pad(self.start, (0, len(mass))),
        )

    def joined(self, stretch: np.ndarray, stiffness: float, damping: float) -> "LinearSystem":
        """With a spring and a dashpot whose extension is stretch · u."""
        pattern = np.outer(stretch, stretch)
        return replace(self, stiffness=self.stiffness + stiffness * pattern, damping=self.damping + damping * pattern)

    def attached(self, *attachments: Attachment) -> "LinearSystem":
        return replace(self, attachments=self.attachments + attachments)

    def without_base(self) -> "LinearSystem":
        """With the first level fixed to the ground, and no bearings."""
        matrices = (matrix[3:, 3:] for matrix in (self.mass, self.stiffness, self.damping))
        return LinearSystem(
            next(matrices), next(matrices), next(matrices), self.inertia[3:], self.levels[..., 3:], self.start[3:]
        )

    def at(self, level: int, point: complex) -> np.ndarray:
        """(2, freedom): gives the displacement of a point of a level, measured from its centre of mass."""
        x, y, twist = self.levels[level]
        return np.array([x - point.imag * twist, y + point.real * twist])


def linear_system(above: Above) -> LinearSystem:
    if isinstance(above, Rig):
        return LinearSystem(np.eye(0), np.eye(0), np.eye(0), np.zeros(0, complex), np.zeros((0, 3, 0)), np.zeros(0))
    if isinstance(above, RigidMass):
        mass = above.weight / GRAVITY
        matrices = (mass * np.eye(2), np.zeros((2, 2)), np.diag(above.damper))
        system = LinearSystem(*matrices, mass * np.array(DIRECTIONS), np.zeros((0, 3, 2)), np.zeros(2))
        return system.attached(*(Attachment(axis, 0, True, shift) for axis, shift in enumerate(DIRECTIONS)))
    system = _building(above)
    return _with_piers(system, above) if isinstance(above, Bridge) else system


def _building(building: Building) -> LinearSystem:
    mass, stiffness, damping = building.matrices()
    count, centres = len(building.levels), [complex(*level.centre[:2]) for level in building.levels]
    start = np.zeros((count, 3))
    start[1 : 1 + len(building.storeys), :2] = np.cumsum(
        [storey.initial_drift for storey in building.storeys], axis=0
    ).reshape(-1, 2)
    inertia, levels = mass @ np.tile([*DIRECTIONS, 0], count), np.eye(3 * count).reshape(count, 3, -1)
    system = LinearSystem(mass, stiffness, damping, inertia, levels, start.ravel())
    if building.fixed_base:
        system = system.without_base()
    else:
        for stretch, coefficient in zip(system.at(0, -centres[0]), building.damper, strict=True):
            system = system.joined(stretch, 0.0, coefficient)
        shifts = [(*DIRECTIONS, 1j * (complex(*support) - centres[0])) for support in building.supports]
        system = system.attached(
            *(Attachment(k, b, True, shift) for b, own in enumerate(shifts) for k, shift in enumerate(own))
        )
    for damper in building.friction_dampers:
        system = _with_brace(system, damper, centres)
    return system


def _with_brace(system: LinearSystem, damper: FrictionDamper, centres: list[complex]) -> LinearSystem:
    """The brace stands on the level below, and rubs on the floor above at that floor's centre of mass."""
    upper, brace, nothing = damper.storey, len(system), np.zeros((1, 1))
    mass = np.array([damper.brace_mass])
    system = system.extended(np.diag(mass), nothing, nothing, mass * DIRECTIONS[damper.axis])
    floor = int(system.levels[upper, damper.axis].argmax())
    foot = system.at(upper - 1, centres[upper] - centres[upper - 1])[damper.axis]
    system = system.joined(np.eye(len(system))[brace] - foot, damper.brace_stiffness, damper.brace_damping)
    start = np.append(system.start[:-1], system.start[floor])
    return replace(system, start=start, joints=(*system.joints, Joint(floor, brace, damper)))


def _with_piers(system: LinearSystem, bridge: Bridge) -> LinearSystem:
    """Each support becomes a level after the deck."""
    system = replace(system, levels=np.pad(system.levels, ((0, len(bridge.piers)), (0, 0), (0, 0))))
    for index, pier in enumerate(bridge.piers):
        for axis, direction in enumerate(DIRECTIONS):
            if pier:
                top, rotates = len(system), bridge.pier_model == "rotation"
                system = system.extended(*pier.matrices(axis, rotates))
                system.levels[1 + index, axis, top] = 1.0
                # A moment M at a cantilever's tip deflects it as a force of 1.5·M/h does.
                lever = 1.5 / pier.height * direction * (bridge.pier_model == "moment")
                system = system.attached(Attachment(top, index, False, direction, lever=lever))
                if rotates:
                    system = system.attached(Attachment(top + 1, index, False, turn=direction, lever=direction))
            system = system.joined(bearing_stretch(system, bridge, index)[axis], 0.0, bridge.dampers[index][axis])
    return system


def bearing_stretch(system: LinearSystem, bridge: Bridge, index: int) -> np.ndarray:
    """(2, freedom): gives the deck's displacement relative to one support."""
    point = complex(*bridge.supports[index]) - complex(*bridge.levels[0].centre[:2])
    return system.at(0, point) - system.levels[1 + index, :2]
