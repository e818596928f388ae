"""A straight or curved member: a 3 x 3 elastic stiffness in the basic system, with a plastic hinge at each end."""

import math

from quake.kernel.chord import CHORD, EXACT
from quake.kernel.hinges import reduced_moment, yield_hinges
from quake.kernel.jit import Struct, inlined, record
from quake.kernel.steel import YIELD_SLACK

NEVER_SQUASHES = 1e30  # the squash load of a member that yields in bending alone

MEMBER = record(
    ("chord", CHORD),
    ("stiffness", "f8", (3, 3)),
    ("geometric", "f8", (3,)),  # ii, ij, jj of L/30 [[4, -1], [-1, 4]], seen through the end springs
    ("least_axial", "f8"),  # the geometric term stops growing here, before the hinges' stiffness could turn negative
    ("loaded", "?"),
    ("held_force", "f8", (3,)),  # fixed-end forces of the loads along it that are held, and of the lateral ones
    ("lateral_force", "f8", (3,)),
    ("squash_load", "f8"),
    ("plastic_moment", "f8"),  # inf if elastic
    ("flange_ratio", "f8"),
    ("pipe", "?"),
    ("hardening", "f8"),  # H, moment per plastic rotation
    ("bending_scale", "f8"),  # EI / L
    ("plastic", "f8", (3,)),
    ("committed_plastic", "f8", (3,)),
    ("peak_plastic", "f8", (2,)),
    ("peak_compression", "f8"),
    ("rise", "f8"),  # this and the next two give the moment at mid-span, where no hinge can form
    ("held_span_moment", "f8"),
    ("lateral_span_moment", "f8"),
    ("peak_span_ratio", "f8"),
)


@inlined
def _elastic_trial(member: Struct, held: float, lateral: float, axial: float) -> tuple[float, float]:
    """Force and tangent with the hinges locked; return d(bowing)/d(rotation) at each end.

        q = K (v - vp) + q0,    plus N L/30 [[4, -1], [-1, 4]] on the elastic end rotations

    That N is `axial`, or the trial force if `axial` is NaN. In exact geometry the same matrix gives the
    bowing, the length that a bent member has beyond its chord.
    """
    chord, K, G = member.chord, member.stiffness, member.geometric
    for a in range(3):
        member.plastic[a] = member.committed_plastic[a]
    stretch = chord.deformation[0] - member.plastic[0]
    turn_i, turn_j = chord.deformation[1] - member.plastic[1], chord.deformation[2] - member.plastic[2]
    bow_i, bow_j = G[0] * turn_i + G[1] * turn_j, G[1] * turn_i + G[2] * turn_j
    if chord.geometry == EXACT:
        stretch += 0.5 * (bow_i * turn_i + bow_j * turn_j)
    for a in range(3):
        chord.force[a] = K[a, 0] * stretch + K[a, 1] * turn_i + K[a, 2] * turn_j
        if member.loaded:
            chord.force[a] += held * member.held_force[a] + lateral * member.lateral_force[a]
        for b in range(3):
            chord.tangent[a, b] = K[a, b]
    N = min(max(chord.force[0] if math.isnan(axial) else axial, member.least_axial), member.squash_load)
    chord.force[1] += N * bow_i
    chord.force[2] += N * bow_j
    chord.tangent[1, 1] += N * G[0]
    chord.tangent[1, 2] += N * G[1]
    chord.tangent[2, 1] += N * G[1]
    chord.tangent[2, 2] += N * G[2]
    return bow_i, bow_j


@inlined
def _yields(member: Struct) -> bool:
    force, H = member.chord.force, member.hardening
    moment = max(abs(force[1] - H * member.plastic[1]), abs(force[2] - H * member.plastic[2]))
    Mp, Ny = member.plastic_moment, member.squash_load
    if moment * Ny <= Mp * (Ny - abs(force[0])):  # the straight line lies inside every surface
        return False
    return moment > reduced_moment(member, force[0])[0] + YIELD_SLACK * Mp


@inlined
def member_force(member: Struct, held: float, lateral: float) -> None:
    """The chord's force and tangent at its deformation, under these factors on the member's loads."""
    chord, axial = member.chord, math.nan
    for _ in range(2):  # flow changes N, and N is in the geometric term: once more with the returned value
        bow_i, bow_j = _elastic_trial(member, held, lateral, axial)
        if not _yields(member):
            break
        yield_hinges(member)
        axial = chord.force[0]
        if member.plastic[0] == member.committed_plastic[0] or bow_i == bow_j == 0.0:
            break
    if chord.geometry == EXACT:
        D = chord.tangent
        for a in range(3):
            D[a, 1] += bow_i * D[a, 0]
            D[a, 2] += bow_j * D[a, 0]
        for a in range(3):
            D[1, a] += bow_i * D[0, a]
            D[2, a] += bow_j * D[0, a]


@inlined
def commit_member(member: Struct, held: float, lateral: float) -> None:
    """Accept the hinges' state and note the member's peaks."""
    force = member.chord.force
    for a in range(3):
        member.committed_plastic[a] = member.plastic[a]
    for end in range(2):
        member.peak_plastic[end] = max(member.peak_plastic[end], abs(member.plastic[end + 1]))
    member.peak_compression = max(member.peak_compression, -force[0])
    if member.loaded or member.rise != 0.0:
        added = held * member.held_span_moment + lateral * member.lateral_span_moment + force[0] * member.rise
        strength = max(reduced_moment(member, force[0])[0], 1e-3 * member.plastic_moment)
        member.peak_span_ratio = max(member.peak_span_ratio, abs(added + 0.5 * (force[2] - force[1])) / strength)
