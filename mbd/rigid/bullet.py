"""pybullet as the integrator: an independent check on the compiled stepper.

pybullet moves the bodies. The forces come from the same laws as ever, since it cannot collide concave parts.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from mbd import jit
from mbd.errors import MbdError
from mbd.jit import Record, entry_point, kernel
from mbd.laws.vectors import load, multiply, rotate, scale, store, tangential, unrotate
from mbd.progress import Progress
from mbd.rigid.bodies import axis_of, drift, rotation_of, set_orientation
from mbd.rigid.layout import HELD, NONE, SPRUNG, Frames, Model
from mbd.rigid.stepping import Advance, begin_step, close_frame, end_step, is_due

# Columns of the array through which each body's state and loads are exchanged. Quaternions are x, y, z, w.
POSITION, QUATERNION, VELOCITY, SPIN, FORCE, TORQUE, COLUMNS = 0, 3, 7, 10, 13, 16, 19


@contextmanager
def bullet_stepper(model: Model, frames: Frames, progress: Progress) -> Iterator[Advance]:
    try:
        import pybullet
    except ImportError:
        raise MbdError(
            'The pybullet stepper needs the bullet extra. In a clone of mbd: pip install ".[bullet]"'
        ) from None
    client = pybullet.connect(pybullet.DIRECT)
    try:
        stepper = _Stepper(pybullet, client, model)
        jit.prepare(_exchange, (model, frames, stepper.moving, stepper.table, 0, 0.0), progress)
        yield stepper.advance
    finally:
        pybullet.disconnect(client)


class _Stepper:
    def __init__(self, pybullet: Any, client: int, model: Model) -> None:
        self.bullet, self.client = pybullet, client
        bodies = model.bodies
        self.moving = np.flatnonzero(bodies["inverse_mass"].any(axis=1) | (bodies["turning"] != HELD))
        self.table = np.zeros((len(self.moving), COLUMNS))
        self.table[:, :QUATERNION] = bodies["position"][self.moving]
        self.ids = [self._add(bodies[index]) for index in self.moving]
        self.dt = 0.0  # of the step that the loads in `table` are for

    def _add(self, body: np.void) -> int:
        """With no shape, damping, sleep or speed limit. A direction that is held gets a unit mass and no force."""
        bullet, own = self.bullet, {"physicsClientId": self.client}
        mass, inverse_inertia = body["mass"][2] or 1.0, body["inverse_inertia"]
        identity = bullet.createMultiBody(
            baseMass=mass, basePosition=body["position"], baseOrientation=np.roll(body["quaternion"], -1), **own
        )
        bullet.changeDynamics(
            identity,
            -1,
            localInertiaDiagonal=1 / inverse_inertia if inverse_inertia.all() else np.ones(3),
            linearDamping=0.0,
            angularDamping=0.0,
            maxJointVelocity=1e9,
            activationState=bullet.ACTIVATION_STATE_DISABLE_SLEEPING,
            **own,
        )
        bullet.resetBaseVelocity(identity, body["velocity"], body["spin"], **own)
        return identity

    def advance(self, model: Model, frames: Frames, first: int, stop: int) -> int:
        frame = first
        while frame < stop:
            if frame > 0:
                self._step()
            frame, self.dt, culprit = _exchange(model, frames, self.moving, self.table, frame, self.dt)
            if culprit != NONE:
                return culprit
        return NONE

    def _step(self) -> None:
        bullet, client = self.bullet, self.client
        bullet.setTimeStep(self.dt, client)
        for identity, row in zip(self.ids, self.table.tolist(), strict=True):
            bullet.applyExternalForce(identity, -1, row[FORCE:TORQUE], row[:QUATERNION], bullet.WORLD_FRAME, client)
            bullet.applyExternalTorque(identity, -1, row[TORQUE:], bullet.WORLD_FRAME, client)
        bullet.stepSimulation(client)
        for identity, state in zip(self.ids, self.table, strict=True):
            position, quaternion = bullet.getBasePositionAndOrientation(identity, client)
            velocity, spin = bullet.getBaseVelocity(identity, client)
            state[:FORCE] = position + quaternion + velocity + spin


@entry_point
def _exchange(
    model: Model, frames: Frames, moving: np.ndarray, table: np.ndarray, frame: int, dt: float
) -> tuple[int, float, int]:
    """Take in the step that pybullet made, and set out the next one. Returns its frame and length, and any runaway."""
    clock, culprit = model.clock[0], NONE
    if frame > 0:
        for body in model.bodies:
            drift(body, dt)
        for row in range(len(moving)):
            _take_state(model.bodies[moving[row]], table[row])
    end_step(model, dt)
    if is_due(clock, frames.time[frame], dt):
        culprit = close_frame(model, frames, frame)
        frame += 1
    if frame == len(frames.time):
        return frame, dt, culprit
    next_dt = begin_step(model, frames.time[frame])
    for row in range(len(moving)):
        # pybullet applies a force for one whole step, but it stands for half of the last one and half of the next.
        _give_loads(model.bodies[moving[row]], table[row], 0.5 * (dt + next_dt) / next_dt)
    return frame, next_dt, culprit


@kernel
def _take_state(body: Record, row: np.ndarray) -> None:
    for axis in range(3):
        if body.inverse_mass[axis] > 0.0:
            body.position[axis], body.velocity[axis] = row[POSITION + axis], row[VELOCITY + axis]
    if body.turning != HELD:
        set_orientation(body, row[QUATERNION + 3], load(row[QUATERNION:]))
        store(body.spin, load(row[SPIN:]))
        inverse, rotation = body.inverse_inertia, rotation_of(body)
        inertia = (1.0 / inverse[0], 1.0 / inverse[1], 1.0 / inverse[2])
        store(body.angular_momentum, rotate(rotation, multiply(inertia, unrotate(rotation, load(body.spin)))))


@kernel
def _give_loads(body: Record, row: np.ndarray, share: float) -> None:
    for axis in range(3):
        row[FORCE + axis] = share * body.force[axis] if body.inverse_mass[axis] > 0.0 else 0.0
    torque = tangential(load(body.torque), axis_of(body)) if body.turning == SPRUNG else load(body.torque)
    store(row[TORQUE:], scale(0.0 if body.turning == HELD else share, torque))
