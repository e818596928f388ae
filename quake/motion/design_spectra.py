"""The codes' elastic spectra. Each returns Sa in the units of the accelerations it is given."""

import numpy as np

from quake.motion.record import Array

# EN 1998-1:2004, tables 3.2 and 3.3: S, TB, TC and TD by spectrum type and ground type.
EC8_GROUND = {
    1: {
        "A": (1.00, 0.15, 0.4, 2.0),
        "B": (1.20, 0.15, 0.5, 2.0),
        "C": (1.15, 0.20, 0.6, 2.0),
        "D": (1.35, 0.20, 0.8, 2.0),
        "E": (1.40, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.00, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.50, 0.10, 0.25, 1.2),
        "D": (1.80, 0.10, 0.30, 1.2),
        "E": (1.60, 0.05, 0.25, 1.2),
    },
}


def asce7(T: Array, SDS: float, SD1: float, TL: float) -> Array:
    """The two-period design spectrum of ASCE 7-16, section 11.4.6."""
    Ts = SD1 / SDS
    return SDS * np.minimum(0.4 + 0.6 * T / (0.2 * Ts), 1) * Ts / np.maximum(T, Ts) * TL / np.maximum(T, TL)


def eurocode8(T: Array, ag: float, S: float, TB: float, TC: float, TD: float, damping: float) -> Array:
    """EN 1998-1:2004, section 3.2.2.2. It ends at 4 s."""
    eta = max(0.55, np.sqrt(10 / (5 + 100 * damping)))
    Se = ag * S * (1 + np.minimum(T / TB, 1) * (2.5 * eta - 1)) * TC / np.maximum(T, TC) * TD / np.maximum(T, TD)
    return np.where(T <= 4, Se, np.nan)


def notification1461(T: Array, factor: float, damping: float) -> Array:
    """Japan's rare earthquake at engineering bedrock, in m/s2, times `factor`. Fh is from Notification 1457."""
    Fh = 1.5 / (1 + 10 * damping)
    return factor * Fh * np.minimum(0.64 + 6 * T, 1.6) * 0.64 / np.maximum(T, 0.64)


def tabulated(T: Array, periods: Array, values: Array) -> Array:
    """Straight lines on logarithmic axes, on which 1/T and 1/T^2 are exact; on linear axes from T = 0."""
    positive = periods > 0
    logarithm = np.interp(
        np.log(np.maximum(T, periods[positive][0])), np.log(periods[positive]), np.log(values[positive])
    )
    Sa = np.where(T < periods[positive][0], np.interp(T, periods, values), np.exp(logarithm))  # noqa: SIM300
    return np.where((periods[0] <= T) & (periods[-1] >= T), Sa, np.nan)
