"""The bracketing search that line searches and scalar brace equations share."""

from typing import TypeAlias

from quake.kernel.jit import inner

# x and f(x) at the end where f > 0, the same where f <= 0, and the sign of the last f seen.
Bracket: TypeAlias = tuple[float, float, float, float, float]


@inner
def next_guess(bracket: Bracket) -> float:
    """False position, or the middle if an end's value is not finite."""
    above, f_above, below, f_below, _ = bracket
    share = f_above / (f_above - f_below)
    if not 0.0 < share < 1.0:
        share = 0.5
    return above + share * (below - above)


@inner
def narrowed(bracket: Bracket, x: float, f: float) -> Bracket:
    """Move one end to x. An end that stays twice has its value halved (the Illinois rule), or it would never move."""
    above, f_above, below, f_below, last = bracket
    if f > 0.0:
        return x, f, below, 0.5 * f_below if last > 0.0 else f_below, 1.0
    return above, 0.5 * f_above if last < 0.0 else f_above, x, f, -1.0
