"""Low-cycle fatigue of one gauge: rainflow counting (ASTM E1049) as the strain arrives, and Miner's sum."""

from quake.kernel.jit import Struct, inner, record

DEPTH = 64  # open reversals; past it the oldest is counted as the half cycle that it would most likely remain

GAUGE = record(
    ("reversals", "f8", (DEPTH,)),  # the last one is the present strain; the first is the unstrained state
    ("open_damage", "f8", (DEPTH,)),  # of the half cycles up to each reversal
    ("top", "i8"),
    ("closed_damage", "f8"),
)


@inner
def strain_gauge(gauge: Struct, strain: float, one_cycle: float, exponent: float) -> float:
    """Add a plastic strain to the history and return the damage so far, open half cycles included.

    Coffin-Manson: a range r fails after n cycles, with r = one_cycle n^exponent.
    """
    points, damage, top = gauge.reversals, gauge.open_damage, gauge.top
    if strain == points[top]:
        return gauge.closed_damage + damage[top]
    if top == 0 or (strain - points[top]) * (points[top] - points[top - 1]) < 0.0:
        top += 1
    points[top] = strain
    while top >= 2:
        closes = abs(strain - points[top - 1]) >= abs(points[top - 1] - points[top - 2])
        if closes and top > 2:
            gauge.closed_damage += 2.0 * (damage[top - 1] - damage[top - 2])
            top -= 2
        elif closes or top == DEPTH - 1:
            half = damage[1]
            gauge.closed_damage += half
            for k in range(top):
                points[k], damage[k] = points[k + 1], damage[k + 1] - half
            top -= 1
        else:
            break
        points[top] = strain
    damage[top] = damage[top - 1] + 0.5 * (abs(strain - points[top - 1]) / one_cycle) ** (-1.0 / exponent)
    gauge.top = top
    return gauge.closed_damage + damage[top]
