"""Warnings for a result that lies outside what its elements can represent."""

import math
from collections.abc import Sequence

import numpy as np

from quake.analysis.assembly import Assembly

PULLED_STRAIGHT = 0.98  # of the yield force: the whole section flows, and the bow is gone
PLAUSIBLE_PERIODS = (0.02, 15.0)


def _some(names: Sequence[str], chosen: np.ndarray) -> str:
    found = [name for name, yes in zip(names, chosen, strict=True) if yes]
    return ", ".join(found[:6]) + (f" and {len(found) - 6} more" if len(found) > 6 else "")


def period_warnings(period: float) -> list[str]:
    if PLAUSIBLE_PERIODS[0] <= period <= PLAUSIBLE_PERIODS[1]:
        return []
    return [f"the first period, {period:.3g} s, is far from any building's; check the units of E, sizes and weights"]


def element_warnings(assembly: Assembly) -> list[str]:
    layout, members, braces = assembly.model.layout, assembly.structure.members, assembly.structure.braces
    member_names, brace_names = [m.name for m in layout.members], [b.name for b in layout.braces]
    bowed = np.array([brace.type.model in ("curved", "two-arc") for brace in layout.braces], bool)
    euler = math.pi**2 * members["bending_scale"] / members["chord"]["rest_length"]
    second_order = assembly.model.analysis.geometry != "linear"
    checks = (
        (
            brace_names,
            bowed & (braces["peak_tension"] >= PULLED_STRAIGHT * braces["yield_force"]),
            "curved braces were pulled straight, which ends their intended range: {}",
        ),
        (
            brace_names,
            (braces["damage"] >= 1.0) & ~braces["broken"],
            "fatigue passed 1, yet these braces kept their strength (analysis.fracture = true removes them): {}",
        ),
        (brace_names, braces["broken"], "braces fractured: {}"),
        (
            member_names,
            members["peak_span_ratio"] > 1.02,
            "the mid-span moment passed the plastic moment, and hinges form only at nodes; add a node in: {}",
        ),
        (
            member_names,
            second_order & (members["peak_compression"] > euler),
            "members passed their pin-ended Euler load, and one element cannot buckle between its nodes; "
            "divide them, or make them braces: {}",
        ),
    )
    return [text.format(_some(names, chosen)) for names, chosen, text in checks if chosen.any()]
