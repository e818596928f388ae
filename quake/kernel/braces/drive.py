"""One brace by itself, driven through a history of elongations with its ends kept from turning."""

import math

from quake.kernel.braces.brace import CURVED, VISCOUS, brace_force, commit_brace
from quake.kernel.jit import Table, Vector, kernel, record

READING = record(("force", "f8"), ("tangent", "f8"), ("work", "f8"), ("damage", "f8"))

TOLERANCE = 1e-5
STRIDE = 0.1  # of the yield elongation: layers load and unload within a longer step, and one return would miss it
MOST_PARTS = 4000


@kernel
def drive_brace(
    braces: Table, cells: Table, gauges: Table, elongations: Vector, durations: Vector, readings: Table
) -> int:
    """Fill in a reading for each elongation, reached in its duration. Return how many were reached."""
    brace = braces[0]
    chord = brace.chord
    for step in range(len(elongations)):
        start, end = chord.committed_deformation[0], elongations[step]
        parts = 1
        if brace.model == CURVED:
            parts = min(math.ceil(abs(end - start) / (STRIDE * brace.strain_scale * brace.yield_length)), MOST_PARTS)
        elif brace.model == VISCOUS:
            parts = 20
        elif brace.fractures:
            parts = 100
        for part in range(1, max(parts, 1) + 1):
            chord.deformation[0] = end if part >= parts else start + (end - start) * part / parts
            if end != start or step == 0 or durations[step] > 0.0:
                if not brace_force(brace, cells, durations[step] / max(parts, 1), TOLERANCE):
                    return step
                commit_brace(brace, cells, gauges)
        reading = readings[step]
        reading.force, reading.tangent = chord.force[0], chord.tangent[0, 0]
        reading.work, reading.damage = brace.work, brace.damage
    return len(elongations)
