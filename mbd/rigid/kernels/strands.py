"""The seal's pull on its two plates."""

import numpy as np

from mbd.jit import Record, kernel
from mbd.laws.seal import STRANDS, strand_energy, strand_length, strand_tension
from mbd.laws.vectors import NULL, add, cross, load, rotate, scale, unrotate
from mbd.rigid.kernels.bodies import interact, rotation_of, to_body, to_world
from mbd.rigid.kernels.hoops import press_hoop, wrap_strands


@kernel
def add_seal_forces(
    seal: Record, hoops: np.ndarray, bodies: np.ndarray, blocks: np.ndarray, clock: Record, dt: float
) -> float:
    """A strand takes the longer of its paths, over the bottom ring or the top one. Returns the total tension."""
    plates = (bodies[seal.bottom], bodies[seal.top])
    for end in range(2):
        _measure(seal, end, plates[end], plates[1 - end])
    for i in range(STRANDS):
        seal.detour[i] = seal.tension[i] = 0.0
    travel = plates[0].travel + plates[1].travel
    for index in range(seal.first_hoop, seal.stop_hoop):
        hoop = hoops[index]
        if hoop.touched or travel + bodies[hoop.body].travel >= hoop.due:
            wrap_strands(seal, hoop, bodies, blocks)
            hoop.due = travel + bodies[hoop.body].travel + hoop.skin
    total = _pull(seal, 0, plates[0], plates[1]) + _pull(seal, 1, plates[1], plates[0])
    for index in range(seal.first_hoop, seal.stop_hoop):
        if hoops[index].touched:
            press_hoop(seal, hoops[index], bodies, clock, dt)
    return total


@kernel
def _measure(seal: Record, end: int, plate: Record, far_plate: Record) -> None:
    """Each strand's length and its gradient, were it to bend over this plate's ring."""
    rotation, far_rotation, far_radius = rotation_of(plate), rotation_of(far_plate), seal.radius[1 - end]
    centre = to_body(plate, to_world(far_plate, (0.0, 0.0, seal.attachment[1 - end])))
    first = unrotate(rotation, rotate(far_rotation, (far_radius, 0.0, 0.0)))
    second = unrotate(rotation, rotate(far_rotation, (0.0, far_radius, 0.0)))
    radius, tip, facing = seal.radius[end], seal.tip[end], seal.facing[end]
    run = abs(tip - seal.attachment[end])
    lengths, gradients = seal.length, seal.gradient
    for i in range(STRANDS):
        cosine, sine = seal.cosine[i], seal.sine[i]
        far = add(centre, add(scale(cosine, first), scale(sine, second)))
        from_tip = (far[0] * cosine + far[1] * sine - radius, far[1] * cosine - far[0] * sine, facing * (far[2] - tip))
        lengths[end, i], (out, along, up) = strand_length(from_tip, run)
        gradient = (out * cosine - along * sine, out * sine + along * cosine, facing * up)
        gradients[end, 0, i], gradients[end, 1, i], gradients[end, 2, i] = gradient
        gradients[end, 3, i], gradients[end, 4, i], gradients[end, 5, i] = cross(far, gradient)


@kernel
def _pull(seal: Record, end: int, plate: Record, far_plate: Record) -> float:
    free_length, rigidity, incompressible = seal.free_length, seal.rigidity, seal.incompressible != 0
    gradients, total, force, moment = seal.gradient, 0.0, NULL, NULL
    for i in range(STRANDS):
        length, other = seal.length[end, i], seal.length[1 - end, i]
        share = 1.0 if length > other else 0.5 if length == other else 0.0
        tension = share * strand_tension(length + seal.detour[i], free_length, rigidity, incompressible)
        seal.tension[i] += tension
        total += tension
        force = add(force, scale(tension, (gradients[end, 0, i], gradients[end, 1, i], gradients[end, 2, i])))
        moment = add(moment, scale(tension, (gradients[end, 3, i], gradients[end, 4, i], gradients[end, 5, i])))
    rotation = rotation_of(plate)
    interact(plate, far_plate, load(plate.position), rotate(rotation, force), rotate(rotation, moment))
    return total


@kernel
def seal_energy(seal: Record) -> float:
    energy = 0.0
    for i in range(STRANDS):
        length = max(seal.length[0, i], seal.length[1, i]) + seal.detour[i]
        energy += strand_energy(length, seal.free_length, seal.rigidity, seal.incompressible != 0)
    return energy
