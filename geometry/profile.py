"""A solid of revolution, described once by its outline in (r, z)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

if TYPE_CHECKING:
    import trimesh

Point = tuple[float, float]
Role = Literal["back", "slider", "side", "ring-top", "wall", "dish"]


@dataclass(frozen=True)
class Segment:
    """A line, or an arc centred on the axis at height `centre`. The solid lies to its left."""

    role: Role
    start: Point
    end: Point
    centre: float | None = None
    surface: int | None = None  # index of the sliding surface it belongs to

    @property
    def radius(self) -> float:
        assert self.centre is not None
        return math.hypot(self.start[0], self.start[1] - self.centre)

    def squared_radius_at(self, z: np.ndarray) -> np.ndarray:
        (r0, z0), (r1, z1) = self.start, self.end
        if self.centre is None:
            return (r0 + (r1 - r0) * (z - z0) / (z1 - z0)) ** 2
        return self.radius**2 - (z - self.centre) ** 2

    def height_at(self, r: float) -> float:
        (r0, z0), (r1, z1) = self.start, self.end
        if self.centre is None:
            return z0 + (z1 - z0) * (r - r0) / (r1 - r0)
        return self.centre + math.copysign(math.sqrt(self.radius**2 - r**2), z0 + z1 - 2 * self.centre)

    def points(self, arc_pieces: int) -> np.ndarray:
        """Points (r, z) from start to end."""
        if self.centre is None:
            return np.array([self.start, self.end])
        first, last = (math.atan2(r, z - self.centre) for r, z in (self.start, self.end))
        angle = np.linspace(first, last, arc_pieces + 1)
        points = np.column_stack([self.radius * np.sin(angle), self.centre + self.radius * np.cos(angle)])
        points[0], points[-1] = self.start, self.end
        return points

    def moved(self, scale: float, shift: float) -> Segment:
        """The segment after z becomes scale·z + shift, with scale ±1."""
        start, end = ((r, scale * z + shift) for r, z in (self.start, self.end))
        if scale < 0:
            start, end = end, start
        centre = None if self.centre is None else scale * self.centre + shift
        return replace(self, start=start, end=end, centre=centre)


@dataclass(frozen=True)
class MassProperties:
    mass: float
    centre: float  # height of the centre of mass
    axial_inertia: float
    transverse_inertia: float  # about the centre of mass


@dataclass(frozen=True)
class Profile:
    """Segments that run anticlockwise, from the axis at the bottom to the axis at the top."""

    segments: tuple[Segment, ...]

    def shifted(self, rise: float) -> Profile:
        return Profile(tuple(segment.moved(1.0, rise) for segment in self.segments))

    def flipped(self) -> Profile:
        return Profile(tuple(segment.moved(-1.0, 0.0) for segment in reversed(self.segments)))

    def mass_properties(self, density: float) -> MassProperties:
        """Exact: the solid is a signed sum of discs, and every integrand is a quartic in z at most."""
        nodes, weights = np.polynomial.legendre.leggauss(3)
        totals = np.zeros(4)
        for segment in self.segments:
            z0, z1 = segment.start[1], segment.end[1]
            if z0 != z1:
                z = (z0 + z1) / 2 + (z1 - z0) / 2 * nodes
                r2 = segment.squared_radius_at(z)
                disc_mass = density * math.pi * r2 * weights * (z1 - z0) / 2
                totals += np.array([np.ones(3), z, r2 / 2, r2 / 4 + z**2]) @ disc_mass
        mass, moment, axial, transverse = map(float, totals)
        return MassProperties(mass, moment / mass, axial, transverse - moment**2 / mass)

    def span(self, r: float) -> tuple[float, float] | None:
        """The lowest and highest z of the solid at radius r, or None beyond it."""
        heights = [
            segment.height_at(r)
            for segment in self.segments
            if segment.start[0] != segment.end[0]
            and min(segment.start[0], segment.end[0]) <= r <= max(segment.start[0], segment.end[0])
        ]
        return (min(heights), max(heights)) if heights else None

    def outline(self, arc_pieces: int = 24) -> np.ndarray:
        """The whole outline as points (r, z)."""
        pieces = [segment.points(arc_pieces)[1:] for segment in self.segments]
        return np.vstack([[self.segments[0].start], *pieces])

    def mesh(self, sections: int = 128, arc_pieces: int = 24) -> trimesh.Trimesh:
        """A watertight mesh, for drawing and export. Contact uses the exact faces, never this."""
        import trimesh

        # trimesh merges vertices at a fixed tolerance, so revolve at a size that suits it.
        outline = self.outline(arc_pieces)
        size = np.abs(outline).max() / 100
        return trimesh.creation.revolve(outline / size, sections=sections).apply_scale(size)
