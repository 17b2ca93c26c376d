"""A building on bearings: a rigid base, and rigid floors joined by flexible storeys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mbd.laws.vectors import Vector

GRAVITY = 9.80665  # m/s²

Pair = tuple[float, float]


@dataclass(frozen=True)
class Level:
    """A rigid block. x and y are from the plan's origin; heights are above the top plates' backs."""

    name: str
    mass: float
    centre: Vector  # of mass
    inertia: Vector  # about the centre of mass
    size: Vector  # of its box, which is centred on the plan's origin
    underside: float  # height of the box


def block(
    name: str, weight: float, centre: Vector, size: Vector, underside: float, gyration: Vector | None = None
) -> Level:
    """A level with the inertia of its box, unless its radii of gyration are given."""
    x, y, z = size
    squared = np.square(gyration) if gyration else np.array([y * y + z * z, x * x + z * z, x * x + y * y]) / 12
    about_x, about_y, about_z = map(float, weight / GRAVITY * squared)
    return Level(name, weight / GRAVITY, centre, (about_x, about_y, about_z), size, underside)


@dataclass(frozen=True)
class Storey:
    """Shear in x and y and twist between two levels, acting at the plan's origin."""

    stiffness: Vector
    damping: Vector
    initial_drift: Pair = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Floors:
    """Fixed-base matrices in place of storeys, each (3, floor, floor) for x, y and twist."""

    mass: np.ndarray
    stiffness: np.ndarray
    damping: np.ndarray


@dataclass(frozen=True)
class FrictionDamper:
    """A brace on the level below a storey, which rubs on the floor above. With no `stick_` values it sticks exactly."""

    storey: int  # from 1
    axis: int
    slip_force: Pair  # as the floor moves forwards, and backwards
    brace_mass: float
    brace_stiffness: float
    brace_damping: float
    stick_displacement: float = 0.0  # of the hysteretic law
    stick_velocity: float = 0.0  # of the velocity law, and of the correctness condition in both


@dataclass(frozen=True)
class Building:
    levels: tuple[Level, ...]  # the base first; its mass includes the top plates'
    storeys: tuple[Storey, ...]  # storey i lies between levels i and i + 1
    supports: tuple[tuple[float, float], ...]  # each bearing's plan position
    shares: tuple[float, ...] = ()  # each support's relative vertical stiffness; equal if left out
    loads: tuple[float, ...] = ()  # on each support at rest; without them, it has its share
    names: tuple[str, ...] = ()  # of the supports
    floors: Floors | None = None
    damper: Pair = (0.0, 0.0)  # viscous, between the base and the ground
    friction_dampers: tuple[FrictionDamper, ...] = ()
    fixed_base: bool = False

    @property
    def weight(self) -> float:
        return GRAVITY * sum(level.mass for level in self.levels)

    @property
    def centre(self) -> np.ndarray:
        return np.average(
            [level.centre for level in self.levels], axis=0, weights=[level.mass for level in self.levels]
        )

    def static_loads(self) -> np.ndarray:
        """Each bearing's part of the weight."""
        return np.zeros(0) if self.fixed_base else self.shared(self.weight * np.array([1.0, *self.centre[:2]]))

    def shared(self, totals: np.ndarray) -> np.ndarray:
        """The bearings' loads under a rigid base, from their sum and their first moments in x and y (..., 3).

        Where loads are given, only the difference from them is shared out.
        """
        equilibrium = np.vstack([np.ones(len(self.supports)), np.transpose(self.supports)])
        weighted = equilibrium * (self.shares or 1.0)
        given = np.array(self.loads or np.zeros(len(self.supports)))
        return given + (totals - equilibrium @ given) @ np.linalg.solve(weighted @ equilibrium.T, weighted)

    def beyond_rigid_bodies(self) -> str | None:
        """The first key that only the full-contact model can take."""
        used = {
            "fixed_base": self.fixed_base,
            "matrices": self.floors is not None,
            "damper": any(self.damper),
            "friction_dampers": bool(self.friction_dampers),
            "storeys.initial_drift": any(any(storey.initial_drift) for storey in self.storeys),
        }
        return next((key for key, is_used in used.items() if is_used), None)

    def matrices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Mass, stiffness and damping of the free building: x, y and twist at each level's centre of mass."""
        mass = np.diag(np.ravel([(level.mass, level.mass, level.inertia[2]) for level in self.levels]))
        at_origin = np.zeros((len(self.levels), 3, len(mass)))
        for i, level in enumerate(self.levels):
            x, y, _ = level.centre
            at_origin[i, :, 3 * i : 3 * i + 3] = np.array([[1, 0, y], [0, 1, -x], [0, 0, 1]])
        stiffness, damping = np.zeros((2, *mass.shape))
        for storey, drift in zip(self.storeys, np.diff(at_origin, axis=0), strict=not self.floors):
            stiffness += drift.T @ np.diag(storey.stiffness) @ drift
            damping += drift.T @ np.diag(storey.damping) @ drift
        # Imported matrices act on motion relative to the base, so even their mass damping leaves the bearings alone.
        for axis, relative in enumerate(np.swapaxes(at_origin[1:] - at_origin[0], 0, 1)):
            if self.floors:
                mass[3 + axis :: 3, 3 + axis :: 3] = self.floors.mass[axis]
                stiffness += relative.T @ self.floors.stiffness[axis] @ relative
                damping += relative.T @ self.floors.damping[axis] @ relative
        return mass, stiffness, damping

    def drawing(self) -> list[dict[str, Any]]:
        """Each level's box, placed from its centre of mass."""
        return [
            {
                "name": level.name,
                "size": list(level.size),
                "offset": np.subtract((0, 0, level.underside + level.size[2] / 2), level.centre).tolist(),
                "storey": index > 0,
            }
            for index, level in enumerate(self.levels)
        ]
