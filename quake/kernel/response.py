"""What a run keeps: peaks over every integration step, and a row of history at each sample of the record."""

from typing import NamedTuple

from quake.kernel.chord import rates
from quake.kernel.jit import Struct, Table, Vector, kernel, record
from quake.kernel.structure import Structure

_NOW = ("displacement", "velocity", "acceleration", "drift", "shear")
FLOOR = record(
    ("height", "f8"),
    *((name, "f8") for name in _NOW),
    *((f"peak_{name}", "f8") for name in (*_NOW, "overturning")),
    ("drift_sum", "f8"),  # over the samples that give the residual drift
)

# One dof that moves along the ground's motion. Its restoring force counts in the shear of its storey and all below.
SWAYING = record(("dof", "u4"), ("storey", "i4"), ("floor", "i4"), ("weight", "f8"))

TOTALS = record(*((name, "f8") for name in ("base_shear", "input", "kinetic", "damping", "frame", "brace")))


class Response(NamedTuple):
    floors: Table
    swaying: Table
    # A stretch of history, (row, ...); no rows if none is kept.
    totals: Table
    storeys: Vector  # (row, storey, 4): displacement, acceleration, drift, shear
    displacements: Vector  # (row, equation)
    members: Vector  # (row, member, 5): N, Mi, Mj and the two plastic rotations
    braces: Vector  # (row, brace, 2): force, elongation


@kernel
def observe(s: Structure, response: Response, ground: float) -> tuple[float, float]:
    """Update the floors and the peaks from a committed step. Return the base shear and the largest drift."""
    floors, base_shear = response.floors, 0.0
    for floor in floors:
        floor.displacement = floor.velocity = floor.shear = 0.0
        floor.acceleration = ground
    for item in response.swaying:
        dof = s.dofs[item.dof]
        base_shear += dof.horizontal * dof.force
        if item.storey >= 0:
            floors[item.storey].shear += dof.horizontal * dof.force
        if item.floor >= 0:
            floor = floors[item.floor]
            floor.displacement += item.weight * dof.displacement
            floor.velocity += item.weight * dof.velocity
            floor.acceleration += item.weight * dof.acceleration
    shear = overturning = largest = 0.0
    for k in range(len(floors) - 1, -1, -1):
        floor = floors[k]
        shear += floor.shear
        overturning += shear * floor.height
        floor.shear = shear
        floor.drift = (floor.displacement - (floors[k - 1].displacement if k else 0.0)) / floor.height
        floor.peak_displacement = max(floor.peak_displacement, abs(floor.displacement))
        floor.peak_velocity = max(floor.peak_velocity, abs(floor.velocity))
        floor.peak_acceleration = max(floor.peak_acceleration, abs(floor.acceleration))
        floor.peak_drift = max(floor.peak_drift, abs(floor.drift))
        floor.peak_shear = max(floor.peak_shear, abs(shear))
        floor.peak_overturning = max(floor.peak_overturning, abs(overturning))
        largest = max(largest, abs(floor.drift))
    for brace in s.braces:
        brace.peak_velocity = max(brace.peak_velocity, abs(rates(brace.chord, s.dofs)[0]))
    return base_shear, largest


@kernel
def write_row(s: Structure, response: Response, totals: Struct, row: int) -> None:
    """Copy the committed state into one row of the history."""
    response.totals[row] = totals
    storeys, displacements = response.storeys[row], response.displacements[row]
    members, braces = response.members[row], response.braces[row]
    for k in range(len(storeys)):
        floor = response.floors[k]
        storeys[k, 0], storeys[k, 1] = floor.displacement, floor.acceleration
        storeys[k, 2], storeys[k, 3] = floor.drift, floor.shear
    for i in range(len(displacements)):
        displacements[i] = s.dofs[i].committed_displacement
    for k in range(len(members)):
        force, plastic = s.members[k].chord.committed_force, s.members[k].committed_plastic
        members[k, 0], members[k, 1], members[k, 2] = force[0], force[1], force[2]
        members[k, 3], members[k, 4] = plastic[1], plastic[2]
    for k in range(len(braces)):
        chord = s.braces[k].chord
        braces[k, 0], braces[k, 1] = chord.committed_force[0], chord.committed_deformation[0]
