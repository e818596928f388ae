"""The equations of a chain of cells, linearised about its present shape.

A cell of length l turns through b, the difference of its joints' angles, and lies at their mean f. Under forces P
along the chord and V across it, the chain's shape makes stationary

    sum of  l W(strain, (b - b0) / l) - l (1 + strain) (1 - b^2 / 24) (P cos f + V sin f),

where W is the section's energy and the bracket is the chord of a short arc. So equilibrium is exact in the displaced
shape. Each strain belongs to one cell and is condensed there, which leaves a tridiagonal system in the angles.
"""

from quake.kernel.braces.cell import ACROSS, ALONG, RESIDUAL, TURN_I, TURN_J, section_forces
from quake.kernel.jit import Struct, Table, inner


@inner
def _cos_sin(f: float) -> tuple[float, float]:
    """Series that are several times quicker than the library's; the error is under 1e-9 up to a right angle."""
    x = f * f
    cos = 1 / 40320 - x * (1 / 3628800 - x * (1 / 479001600 - x * (1 / 87178291200)))
    sin = 1 / 5040 - x * (1 / 362880 - x * (1 / 39916800 - x * (1 / 6227020800)))
    return 1 - x * (1 / 2 - x * (1 / 24 - x * (1 / 720 - x * cos))), f * (1 - x * (1 / 6 - x * (1 / 120 - x * sin)))


@inner
def linearise(brace: Struct, cells: Table) -> None:
    """Fill in the Hessian and the loads, and find where the chain's far end lies."""
    P, V, count = brace.chord_force, brace.cross_force, len(cells) - 1
    first, last = cells[0], cells[count]
    reached = strayed = 0.0
    yielding = False
    # What the cell before, or the end spring, leaves on each joint.
    diagonal = brace.end_springs[0]
    residual = brace.end_springs[0] * (brace.rest_angles[0] + brace.asked[1] - first.angle)
    along = across = 0.0
    for k in range(count):
        cell, end_angle = cells[k], cells[k + 1].angle
        l, bend = cell.length, end_angle - cell.angle
        cos, sin = _cos_sin(0.5 * (end_angle + cell.angle))
        N, M, EA, ES, EI = section_forces(brace, cell, (bend - cell.rest_bend) / l)
        yielding |= cell.yielding
        tension, shear = P * cos + V * sin, V * cos - P * sin
        arc, stretched = 1.0 - bend * bend * (1 / 24), l * (1.0 + cell.strain)
        span, span_by_bend = stretched * arc, -stretched * bend * (1 / 12)
        reached += span * cos
        strayed += span * sin

        # Second derivatives in strain (e), mean angle (f) and bend (b); then in the joints' angles, f -+ b/2.
        ee, ef, eb = l * EA, -l * arc * shear, ES + l * tension * bend * (1 / 12)
        ff, fb, bb = span * tension, -span_by_bend * shear, EI / l + stretched * tension * (1 / 12)
        start, end = 0.5 * ef - eb, 0.5 * ef + eb
        cell.strain_flexibility = 1.0 / ee
        cell.strain_by_start, cell.strain_by_end = start * cell.strain_flexibility, end * cell.strain_flexibility
        cell.on_diagonal = diagonal + 0.25 * ff - fb + bb - start * cell.strain_by_start
        cell.off_diagonal = 0.25 * ff - bb - start * cell.strain_by_end
        diagonal = 0.25 * ff + fb + bb - end * cell.strain_by_end

        cell.strain_load[RESIDUAL] = l * (arc * tension - N)
        cell.strain_load[ALONG], cell.strain_load[ACROSS] = l * arc * cos, l * arc * sin
        unbalanced = span_by_bend * tension - M
        cell.angle_load[RESIDUAL] = residual + 0.5 * span * shear - unbalanced
        cell.angle_load[ALONG] = along - 0.5 * span * sin - span_by_bend * cos
        cell.angle_load[ACROSS] = across + 0.5 * span * cos - span_by_bend * sin
        residual = 0.5 * span * shear + unbalanced
        along, across = span_by_bend * cos - 0.5 * span * sin, span_by_bend * sin + 0.5 * span * cos
    last.on_diagonal = diagonal + brace.end_springs[1]
    last.angle_load[RESIDUAL] = residual + brace.end_springs[1] * (brace.rest_angles[1] + brace.asked[2] - last.angle)
    last.angle_load[ALONG], last.angle_load[ACROSS] = along, across
    first.angle_load[TURN_I], last.angle_load[TURN_J] = brace.end_springs[0], brace.end_springs[1]
    brace.reached[0], brace.reached[1], brace.reached[2] = reached - brace.rest_span, brace.asked[1], brace.asked[2]
    brace.strayed, brace.yielding = 0.0 if brace.half else strayed, yielding


@inner
def _sweep(cells: Table, side: int) -> None:
    carried = 0.0
    for cell in cells:
        on_strain = cell.strain_load[side] if side < TURN_I else 0.0
        swept = cell.angle_load[side] - cell.strain_by_start * on_strain - carried
        cell.swept[side] = swept
        carried = cell.strain_by_end * on_strain + cell.multiplier * swept


@inner
def factorise(brace: Struct, cells: Table, downhill: bool) -> bool:
    """L D L', and the flexibility of every side on every other; return whether the shape is stable.

    With its ends held, a shape is stable when the sweep has as many negative pivots as the chord's flexibility has
    negative eigenvalues. `downhill` makes every pivot positive, so that the step leads away from an unstable shape.
    """
    negatives, carried = 0, 0.0
    for cell in cells:
        pivot, least = cell.on_diagonal - carried, 1e-12 * abs(cell.on_diagonal)
        if pivot < -least:
            negatives += 1
        cell.inverse_pivot = 1.0 / (pivot if pivot < -least and not downhill else max(abs(pivot), least))
        cell.multiplier = cell.off_diagonal * cell.inverse_pivot
        carried = cell.off_diagonal * cell.multiplier
    F, sides = brace.flexibility, 2 if brace.half else 5
    for a in range(sides):
        _sweep(cells, a)
        for b in range(min(a + 1, sides) if a else 0):
            total = 0.0
            for cell in cells:
                total += cell.swept[a] * cell.swept[b] * cell.inverse_pivot
                if a < TURN_I:
                    total += cell.strain_load[a] * cell.strain_load[b] * cell.strain_flexibility
            F[a, b] = F[b, a] = total
    if brace.half:
        F[ACROSS, ACROSS] = 1.0  # V stays zero by symmetry
    if F[ALONG, ALONG] * F[ACROSS, ACROSS] < F[ALONG, ACROSS] ** 2:
        return negatives == 1
    return negatives == (2 if F[ALONG, ALONG] < 0.0 else 0)


@inner
def chord_forces(brace: Struct, along: float, across: float) -> tuple[float, float]:
    """The changes of P and V that move the chain's far end this far."""
    F = brace.flexibility
    determinant = F[ALONG, ALONG] * F[ACROSS, ACROSS] - F[ALONG, ACROSS] ** 2
    return (
        (F[ACROSS, ACROSS] * along - F[ALONG, ACROSS] * across) / determinant,
        (F[ALONG, ALONG] * across - F[ALONG, ACROSS] * along) / determinant,
    )


@inner
def newton_step(brace: Struct, cells: Table) -> tuple[float, float, float, float]:
    """Store the step to the asked deformation. Return the changes of P and V, and the largest of strain and angle."""
    F = brace.flexibility
    turn_i, turn_j = brace.asked[1] - brace.reached[1], brace.asked[2] - brace.reached[2]
    along = F[ALONG, RESIDUAL] + F[ALONG, TURN_I] * turn_i + F[ALONG, TURN_J] * turn_j
    across = F[ACROSS, RESIDUAL] + F[ACROSS, TURN_I] * turn_i + F[ACROSS, TURN_J] * turn_j
    dP, dV = chord_forces(brace, brace.asked[0] - brace.reached[0] - along, -brace.strayed - across)
    end = most_strain = most_angle = 0.0
    for cell in cells[::-1]:
        swept, load = cell.swept, cell.strain_load
        on_angle = swept[RESIDUAL] + dP * swept[ALONG] + dV * swept[ACROSS]
        on_angle += turn_i * swept[TURN_I] + turn_j * swept[TURN_J]
        start = on_angle * cell.inverse_pivot - cell.multiplier * end
        strain = (load[RESIDUAL] + dP * load[ALONG] + dV * load[ACROSS]) * cell.strain_flexibility
        cell.angle_step, cell.strain_step = start, strain - cell.strain_by_start * start - cell.strain_by_end * end
        most_strain = max(most_strain, abs(cell.strain_step) + cell.reach * abs(end - start))
        most_angle, end = max(most_angle, abs(start)), start
    return dP, dV, most_strain, most_angle


@inner
def downhill_slope(brace: Struct, cells: Table, dP: float, dV: float, penalty: float) -> float:
    """How fast the energy falls along the stored step, with P and V raised by dP and dV and a spring on the gap."""
    dP += penalty * (brace.asked[0] - brace.reached[0])
    dV -= penalty * brace.strayed
    slope = 0.0
    for cell in cells:
        on_angle, on_strain = cell.angle_load, cell.strain_load
        slope += cell.angle_step * (on_angle[RESIDUAL] + dP * on_angle[ALONG] + dV * on_angle[ACROSS])
        slope += cell.strain_step * (on_strain[RESIDUAL] + dP * on_strain[ALONG] + dV * on_strain[ACROSS])
    return slope
