"""The two rigid-plastic hinges of a member. They share N, so they return to the yield surface together."""

import math

from quake.kernel.jit import Struct, Vector, inner

LEAST_HARDENING = 1e-7  # of the elastic stiffness, in the tangent only: a joint whose hinges all flow stays solvable


@inner
def reduced_moment(member: Struct, N: float) -> tuple[float, float, float]:
    """Mpc(N), its fall -dMpc/dN, and the fall's own derivative. With n = |N|/Ny and r = flanges' area over web's:

    m = 1 - (1+r)^2 n^2 / (1+2r) up to n = 1/(1+r), then 2 (1+r) (1-n) / (1+2r);  a pipe has m = cos(pi n / 2)
    """
    Mp, Ny, r = member.plastic_moment, member.squash_load, member.flange_ratio
    n = abs(N) / Ny
    if member.pipe:
        m = math.cos(0.5 * math.pi * min(n, 2.0))
        fall, bend = 0.5 * math.pi * math.sin(0.5 * math.pi * n), 0.25 * math.pi**2 * m
    elif n * (1.0 + r) <= 1.0:
        bend = 2.0 * (1.0 + r) ** 2 / (1.0 + 2.0 * r)
        m, fall = 1.0 - 0.5 * bend * n * n, bend * n
    else:
        fall, bend = 2.0 * (1.0 + r) / (1.0 + 2.0 * r), 0.0
        m = fall * (1.0 - n)
    return Mp * m, math.copysign(Mp / Ny * fall, N), Mp / Ny**2 * bend


@inner
def _rotations(kii: float, kij: float, kjj: float, Mi: float, Mj: float, limit: float) -> tuple[float, float]:
    """The plastic rotations that bring the trial moments back within +-limit, each flowing with its moment."""
    if max(abs(Mi), abs(Mj)) <= limit:
        return 0.0, 0.0
    turn = (Mi - math.copysign(limit, Mi)) / kii
    if abs(Mi) > limit and abs(Mj - kij * turn) <= limit:
        return turn, 0.0
    turn = (Mj - math.copysign(limit, Mj)) / kjj
    if abs(Mj) > limit and abs(Mi - kij * turn) <= limit:
        return 0.0, turn
    best, turns, determinant = -math.inf, (0.0, 0.0), kii * kjj - kij * kij
    for corner in range(4):
        sign_i, sign_j = 1.0 - 2.0 * (corner % 2), 1.0 - 2.0 * (corner // 2)
        over_i, over_j = Mi - sign_i * limit, Mj - sign_j * limit
        turn_i, turn_j = (kjj * over_i - kij * over_j) / determinant, (kii * over_j - kij * over_i) / determinant
        if min(sign_i * turn_i, sign_j * turn_j) > best:
            best, turns = min(sign_i * turn_i, sign_j * turn_j), (turn_i, turn_j)
    return turns


@inner
def _release(D: Vector, mode: tuple[float, float, float], spring: float) -> None:
    """Put a spring in series with D along one mode of deformation: D -= D g g' D / (g' D g + spring)."""
    pull = (
        D[0, 0] * mode[0] + D[0, 1] * mode[1] + D[0, 2] * mode[2],
        D[1, 0] * mode[0] + D[1, 1] * mode[1] + D[1, 2] * mode[2],
        D[2, 0] * mode[0] + D[2, 1] * mode[1] + D[2, 2] * mode[2],
    )
    stiffness = pull[0] * mode[0] + pull[1] * mode[1] + pull[2] * mode[2] + spring
    for a in range(3):
        for b in range(3):
            D[a, b] -= pull[a] * pull[b] / stiffness


@inner
def yield_hinges(member: Struct) -> None:
    """Return the chord's trial force to |M - H theta_p| <= Mpc(N), and make its elastic tangent the consistent one.

    For a given N the surface is a square in the two moments, which `_rotations` solves exactly. N itself follows
    from normality, plastic elongation = (|turn i| + |turn j|) fall(N), whose error falls steadily with N.
    At N = Ny the surface has a corner, where any further elongation is normal to it.
    """
    force, D, H, Ny = member.chord.force, member.chord.tangent, member.hardening, member.squash_load
    least = LEAST_HARDENING * member.bending_scale
    ci, cj = D[0, 1] / D[0, 0], D[0, 2] / D[0, 0]  # moments that a change of N brings; zero unless an arc
    kii, kij, kjj = D[1, 1] - ci * D[0, 1] + H, D[1, 2] - ci * D[0, 2], D[2, 2] - cj * D[0, 2] + H
    kii, kjj = max(kii, least), max(kjj, least)  # a pinned end has none
    Mi, Mj = force[1] - H * member.committed_plastic[1], force[2] - H * member.committed_plastic[2]
    low, high, N = -Ny, Ny, min(max(force[0], -Ny), Ny)
    for _ in range(100):
        limit, fall, bend = reduced_moment(member, N)
        drop = force[0] - N
        turn_i, turn_j = _rotations(kii, kij, kjj, Mi - ci * drop, Mj - cj * drop, max(limit, 0.0))
        stretch, flow = drop / D[0, 0] - ci * turn_i - cj * turn_j, abs(turn_i) + abs(turn_j)
        error = stretch - flow * fall
        corner = abs(N) >= Ny and error * N > 0.0
        wi = ci + fall * math.copysign(1.0, turn_i) if turn_i != 0.0 else 0.0
        wj = cj + fall * math.copysign(1.0, turn_j) if turn_j != 0.0 else 0.0
        coupling = kij if turn_i * turn_j != 0.0 else 0.0
        hinged = (kjj * wi * wi - 2.0 * coupling * wi * wj + kii * wj * wj) / (kii * kjj - coupling**2)
        step = error / (1.0 / D[0, 0] + flow * bend + hinged)
        if corner or abs(step) <= 1e-13 * (abs(N) + member.plastic_moment / member.chord.rest_length):
            break
        low, high = (N, high) if error > 0.0 else (low, N)
        N = N + step if low < N + step < high else 0.5 * (low + high)

    member.plastic[0] += stretch
    member.plastic[1] += turn_i
    member.plastic[2] += turn_j
    for a in range(3):
        force[a] -= D[a, 0] * stretch + D[a, 1] * turn_i + D[a, 2] * turn_j
    if corner:
        _release(D, (1.0, 0.0, 0.0), LEAST_HARDENING * D[0, 0])
        fall = 0.0
    elif flow * bend > 0.0:
        _release(D, (1.0, 0.0, 0.0), 1.0 / (flow * bend))  # the normal turns as N moves
    if corner or turn_i != 0.0:
        _release(D, (fall, math.copysign(1.0, turn_i), 0.0), max(H, least))
    if corner or turn_j != 0.0:
        _release(D, (fall, 0.0, math.copysign(1.0, turn_j)), max(H, least))
