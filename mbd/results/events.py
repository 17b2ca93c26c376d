"""What befell one bearing, read from its histories. Brief flickers are merged, so a person can read the list."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from mbd.geometry.parts import Part
from mbd.geometry.stack import Stack
from mbd.problem import GRAVITY
from mbd.results.kinematics import LIFT_TOLERANCE, Poses
from mbd.results.variables import EDGE_CONTACT, FULL_CONTACT, NO_CONTACT

Event = dict[str, Any]

MERGE_SECONDS = 0.3  # spells closer together than this are one event
LEAST_SECONDS = 0.02  # a shorter spell of rocking or flight is no event
LOADED_SHARE = 0.25  # of the usual load: above it, the bearing carries its load again
OVERTURNED_TILT = math.radians(60)  # a part that would tip over only later counts as overturned here
TOPPLED_TILT = math.radians(30)  # of a structure


def spells(time: np.ndarray, active: np.ndarray, merge: float = MERGE_SECONDS, least: float = 0.0) -> list[slice]:
    """The stretches of frames in which `active` holds, joined across short breaks."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], active, [False]])))
    starts, stops = edges[::2], edges[1::2]
    if not len(starts):
        return []
    apart = time[starts[1:]] - time[stops[:-1] - 1] > merge
    joined = zip(starts[np.append(True, apart)], stops[np.append(apart, True)], strict=True)
    return [slice(start, stop) for start, stop in joined if time[stop - 1] - time[start] >= least]


class BearingHistory:
    """One bearing's slice of a result."""

    def __init__(self, data: xr.Dataset, stack: Stack, usual_load: float, in_rig: bool) -> None:
        self.data, self.stack, self.in_rig = data, stack, in_rig
        self.time, self.state = data["time"].values, data["contact_state"].values
        self.poses = Poses(stack, data["position"].values, data["orientation"].values)
        self.usual_load = max(usual_load, self.poses.parts[-1].properties.mass * GRAVITY)
        self.tolerance = LIFT_TOLERANCE * stack.size
        self.surfaces = range(len(stack.surfaces))

    def events(self) -> list[Event]:
        return [
            *self._uplifts(),
            *self._ring_events(),
            *self._rocking(),
            *self._flights(),
            *self._overrides(),
            *self._losses(),
        ]

    def ends_lifted(self) -> bool:
        lifted = self.data["uplift"].values[-1] > 0
        return bool(lifted and self.data["force"].values[-1, 2] < LOADED_SHARE * self.usual_load)

    def unseated_surfaces(self) -> list[int]:
        """Those that end with the load on something other than their mating faces."""
        last = self.time >= self.time[-1] - 0.05
        normal, load = self.data["normal_force"].values[last], self.data["force"].values[last, 2:]
        over_ring = np.stack([self._over_ring(surface)[last] for surface in self.surfaces], axis=-1)
        seated = (self.state[last] == FULL_CONTACT) & (normal >= 0.5 * load) & ~over_ring
        return [surface + 1 for surface in self.surfaces if not seated[:, surface].any()]

    def _event(self, kind: str, frame: int, **details: Any) -> Event:
        return {"time": round(float(self.time[frame]), 9), "kind": kind, **details}

    def _spell_event(self, kind: str, spell: slice, **details: Any) -> Event:
        duration = round(float(self.time[spell.stop - 1] - self.time[spell.start]), 9)
        return self._event(kind, spell.start, duration=duration, **details)

    def _uplifts(self) -> Iterator[Event]:
        """An episode runs from the loss of load until its return; a light touch on the way does not end it."""
        uplift, load = self.data["uplift"].values, self.data["force"].values[:, 2]
        height, top = self.data["displacement"].values[:, 2], len(self.stack.surfaces)
        unloaded = (load < LOADED_SHARE * self.usual_load) | (self.in_rig & (uplift > 0))
        for spell in spells(self.time, unloaded, merge=0.05):
            frames = np.arange(spell.start, spell.stop)
            lifted = frames[uplift[spell] > 0]
            if not len(lifted) or uplift[spell].max() < 0.1 * self.tolerance:
                continue
            yield self._event("lift-off", lifted[0], surface=top, uplift=float(uplift[spell].max()))
            release, last = lifted[-1], len(self.time) - 1
            if release == last:
                continue
            touching = np.flatnonzero(load[release:] > 0)
            if not len(touching):
                continue
            touchdown = release + touching[0]
            if self.in_rig:
                # The drop until the parts are seated under load, less the contact sink that the load itself causes.
                settled = min(spell.stop, last)
                soon = slice(settled, np.searchsorted(self.time, self.time[settled] + MERGE_SECONDS))
                settled += int((self.state[soon] == FULL_CONTACT).all(axis=1).argmax())
                sink = -np.minimum((self.data["gap"] + self.data["opening"]).values[settled], 0.0).sum() / 2
                if (fall := float(height[release] - uplift[release] - height[settled] - sink)) > self.tolerance:
                    yield self._event("free-fall", release, part=self.stack.part_names[-1], height=fall)
            yield self._event("touchdown", touchdown, surface=top)

    def _ring_events(self) -> Iterator[Event]:
        force, broken = self.data["ring_force"].values, self.data["broken_sectors"].values
        for surface in self.surfaces:
            for spell in spells(self.time, force[:, surface] > 0):
                peak = float(force[spell, surface].max())
                yield self._spell_event("ring-impact", spell, surface=surface + 1, force=peak)
            for spell in spells(self.time, np.diff(broken[:, surface], prepend=0) != 0):
                yield self._event("ring-break", spell.start, surface=surface + 1)

    def _rocking(self) -> Iterator[Event]:
        opening = self.data["opening"].values
        on_edge = self.state == EDGE_CONTACT
        # An unloaded top plate that brushes the part below belongs to the uplift's story.
        on_edge[:, -1] &= self.data["force"].values[:, 2] >= LOADED_SHARE * self.usual_load
        for surface in self.surfaces:
            for spell in spells(self.time, on_edge[:, surface], least=LEAST_SECONDS):
                widest = float(opening[spell, surface][on_edge[spell, surface]].max())
                yield self._spell_event("rocking", spell, surface=surface + 1, opening=widest)

    def _flights(self) -> Iterator[Event]:
        """A part flies when no chain of contacts joins it to either outer plate."""
        touched = self.data["edge_force"].values > 0
        joined = self.state != NO_CONTACT
        held = touched.copy()
        held[:, [0, -1]] = True
        for surface in [*self.surfaces, *reversed(self.surfaces)]:
            pair = held[:, surface : surface + 2]
            pair |= (pair.any(axis=1) & joined[:, surface])[:, None]
        for part in range(1, len(self.stack.surfaces)):
            aloft = np.zeros(len(self.time), bool)
            for spell in spells(self.time, ~held[:, part], merge=0.0, least=LEAST_SECONDS):
                aloft[spell] = True
            for spell in spells(self.time, aloft):
                yield self._spell_event("flight", spell, part=self.stack.part_names[part])

    def _over_ring(self, surface: int) -> np.ndarray:
        clearance, height = self.poses.leading_edge(surface)
        return (clearance < -self.tolerance) & (height > -self.tolerance)

    def _overrides(self) -> Iterator[Event]:
        for surface in self.surfaces:
            clearance, _ = self.poses.leading_edge(surface)
            for spell in spells(self.time, self._over_ring(surface)):
                overlap = float(-clearance[spell].min())
                yield self._spell_event("ring-override", spell, surface=surface + 1, overlap=overlap)

    def _losses(self) -> Iterator[Event]:
        for part in range(1, len(self.stack.surfaces)):
            fallen = self.poses.axis[:, part, 2] < math.cos(_tipping_angle(self.poses.parts[part]))
            if fallen.any():
                yield self._event("overturning", int(fallen.argmax()), part=self.stack.part_names[part])
        if not self.in_rig and (toppled := self.poses.axis[:, -1, 2] < math.cos(TOPPLED_TILT)).any():
            yield self._event("overturning", int(toppled.argmax()), part="structure")
        offset = np.linalg.norm(self.data["sliding"].values, axis=-1)
        for surface in self.surfaces:
            # A slider under a lifted dish may pass beyond its edge and come back; one on top of it cannot.
            outside = offset[:, surface] > self.stack.surfaces[surface].dish_diameter / 2
            if outside.any() and (self.stack.facing(surface) > 0 or outside[-1]):
                name = self.stack.part_names[self.stack.slider_part(surface)]
                yield self._event("left-dish", int(outside.argmax()), surface=surface + 1, part=name)


def _tipping_angle(part: Part) -> float:
    """The tilt at which the centre of mass passes over the lower outer edge."""
    radius, height = next(segment for segment in part.profile.segments if segment.role == "side").start
    return min(math.atan2(radius, -height), OVERTURNED_TILT)
