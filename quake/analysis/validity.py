"""Warnings for a result that lies outside what its elements can represent."""

import math
from collections.abc import Sequence

import numpy as np

from quake.analysis.assembly import Assembly
from quake.kernel.jit import Table

PULLED_STRAIGHT = 0.98  # of the yield force: the whole section flows, and the bow is gone
LEAST_HARDENING = 1e-3
PLAUSIBLE_PERIODS = (0.02, 15.0)


def _warning(text: str, names: Sequence[str], chosen: np.ndarray) -> list[str]:
    found = [name for name, yes in zip(names, chosen, strict=True) if yes]
    more = f" and {len(found) - 6} more" if len(found) > 6 else ""
    return [f"{text}: {', '.join(found[:6])}{more}"] if found else []


def period_warnings(period: float) -> list[str]:
    if PLAUSIBLE_PERIODS[0] <= period <= PLAUSIBLE_PERIODS[1]:
        return []
    return [f"the first period, {period:.3g} s, is far from any building's; check the units of E, sizes and weights"]


def brace_warnings(braces: Table, names: Sequence[str], models: Sequence[str]) -> list[str]:
    straight = np.isin(models, ("curved", "two-arc")) & (
        braces["peak_tension"] >= PULLED_STRAIGHT * braces["yield_force"]
    )
    localises = (braces["plastic_modulus"] < LEAST_HARDENING * braces["modulus"]) & (braces["damage"] > 0.0)
    spent = (braces["damage"] >= 1.0) & ~braces["broken"]
    return [
        *_warning("curved braces were pulled straight, which ends their intended range", names, straight),
        *_warning(
            "braces of steel with no `hardening` yielded in one short cell, so their forces may be 8 % off and their "
            "fatigue is overstated",
            names,
            localises,
        ),
        *_warning("fatigue passed 1, yet without analysis.fracture these braces kept their strength", names, spent),
        *_warning("braces fractured", names, braces["broken"]),
    ]


def element_warnings(assembly: Assembly) -> list[str]:
    layout, members = assembly.model.layout, assembly.structure.members
    names = [member.name for member in layout.members]
    euler = math.pi**2 * members["bending_scale"] / members["chord"]["rest_length"]
    slender = (members["peak_compression"] > euler) & (assembly.model.analysis.geometry != "linear")
    unhinged = members["peak_span_ratio"] > 1.02
    braces = [brace.name for brace in layout.braces], [brace.type.model for brace in layout.braces]
    return [
        *brace_warnings(assembly.structure.braces, *braces),
        *_warning("mid-span passed the plastic moment, and hinges form only at nodes; add one in", names, unhinged),
        *_warning("members passed their Euler load, and cannot buckle between nodes; divide", names, slender),
    ]
