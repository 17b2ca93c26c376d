"""Copying the state into an output frame."""

from mbd.fullcontact.landing import edge_rise
from mbd.fullcontact.layout import Frames, Model
from mbd.fullcontact.planar import inner, times
from mbd.fullcontact.structure import present_velocity
from mbd.fullcontact.surfaces import rise_of
from mbd.jit import Record, stage

STEEPEST_LEAN = 0.8  # the sine of a tilt that no small-angle model can describe


@stage
def record_frame(model: Model, frames: Frames, frame: int) -> bool:
    """Returns whether the state makes sense."""
    clock, sensible = model.clock[0], True
    kinetic, elastic = _record_structure(model, frames, frame)
    potential = 0.0
    for b in range(len(model.bearings)):
        bearing, out, parts = model.bearings[b], frames.bearings[frame, b], model.parts[b]
        out.height, out.seal_force, out.seated = bearing.height, bearing.seal_force, bearing.seated
        elastic += bearing.seal_energy
        for j in range(len(parts)):
            kinetic += _record_part(parts[j], frames.parts[frame, b, j], clock)
            sensible &= inner(parts[j].lean, parts[j].lean) < STEEPEST_LEAN**2
        for i in range(len(parts) - 1):
            surface = model.surfaces[b, i]
            _record_surface(surface, model.laws[b, i], frames.surfaces[frame, b, i])
            potential += surface.rest_load * rise_of(surface, parts[i], parts[i + 1])
            if i == len(parts) - 2 and not bearing.seated:
                potential += surface.rest_load * edge_rise(surface, parts[i], surface.mismatch)
            elastic += surface.ring_energy
    terms = (clock.work_in, kinetic, potential, elastic, clock.friction, clock.damping, clock.fracture)
    for term in range(len(terms)):
        frames.energy[frame, term] = terms[term]
    return sensible and kinetic < 1e300


@stage
def _record_structure(model: Model, frames: Frames, frame: int) -> tuple[float, float]:
    """Returns its kinetic and elastic energy."""
    out, kinetic, elastic = frames.freedoms[frame], 0.0, 0.0
    for k in range(len(out)):
        freedom = model.freedoms[k]
        out[k].position, out[k].acceleration = freedom.position, freedom.acceleration
        out[k].velocity = present_velocity(freedom, model.clock[0])
    for k in range(len(model.dampers)):
        frames.dampers[frame, k] = model.dampers[k].force
    for inertia in model.inertias:
        kinetic += 0.5 * inertia.mass * out[inertia.row].velocity * out[inertia.column].velocity
    for coupling in model.couplings:
        elastic += 0.5 * coupling.stiffness * out[coupling.row].position * out[coupling.column].position
    return kinetic, elastic


@stage
def _record_part(part: Record, out: Record, clock: Record) -> float:
    """Returns its kinetic energy."""
    out.position, out.lean = part.position, part.lean
    out.velocity = part.velocity - times(0.5 * clock.dt * part.mobility, part.force)
    out.spin = part.spin - times(0.5 * clock.dt * part.turning_mobility, part.moment)
    return 0.5 * (part.mass * inner(out.velocity, out.velocity) + part.inertia * inner(out.spin, out.spin))


@stage
def _record_surface(surface: Record, law: Record, out: Record) -> None:
    out.friction, out.ring, out.shear = surface.friction, surface.ring, surface.shear
    out.load, out.coefficient, out.broken_sectors = surface.load, surface.coefficient, surface.broken_sectors
    out.temperature, out.flux, out.overridden = law.heat.temperature, law.heat.flux, surface.overridden
    out.peak_ring, surface.peak_ring = surface.peak_ring, 0.0
