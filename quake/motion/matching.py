"""Spectrum matching: change a record's Fourier amplitudes, and not its phases, until its spectrum is the target's.

The unknown is ln(gain), linear between nodes in ln(frequency). Each oscillator's peak is a weighted sum of the
samples before it, which gives the exact slope of ln Sa against every node; damped Gauss-Newton steps do the rest.
"""

import math
import warnings

import numpy as np
from numpy.typing import NDArray

from quake.model.errors import InputError, QuakeWarning
from quake.motion.processing import EndAtRest, resample
from quake.motion.record import Array, Record
from quake.motion.spectra import Spectrum, response_spectrum
from quake.motion.targets import Target

AIM, TOLERANCE = 0.05, 0.10  # of the target: where the search stops, and past which it warns
ITERATIONS = 60
KEEP, FLOOR = 0.9, 0.02
_NODE_SPACING = 0.01  # in ln(frequency)
_MARGIN = 0.15  # in ln(frequency): how far past the range the nodes go
_CORRELATION = 0.5  # in ln(frequency): steps prefer a smooth gain, which smears the record least in time


class _Filter:
    """A record under a gain, with its ends kept quiet and at rest."""

    def __init__(self, record: Record, period_range: tuple[float, float]) -> None:
        from scipy.fft import next_fast_len

        self.record, self.count = record, len(record.acceleration)
        self.length = next_fast_len(3 * self.count // 2, real=True)  # room to ring without wrapping round
        self.fourier = np.fft.rfft(record.acceleration, self.length)
        low, high = -math.log(period_range[1]) - _MARGIN, -math.log(period_range[0]) + _MARGIN
        self.nodes = np.arange(low, high, _NODE_SPACING)  # beyond them the gain stays as at the last
        frequency = np.maximum(np.fft.rfftfreq(self.length, record.dt), 1e-9)
        self.place = np.interp(np.log(frequency), self.nodes, np.arange(len(self.nodes)))
        self.below = np.minimum(self.place.astype(int), len(self.nodes) - 2)
        edge = np.minimum(record.time, record.time[::-1]) / min(1.0, 0.02 * record.duration)
        self.taper = np.sin(np.pi / 2 * np.minimum(edge, 1)) ** 2
        self.at_rest = EndAtRest(self.count)

    def gained(self, log_gain: Array) -> NDArray[np.complex128]:
        return self.fourier * np.exp(np.interp(self.place, np.arange(len(self.nodes)), log_gain))

    def apply(self, log_gain: Array) -> Record:
        values = np.fft.irfft(self.gained(log_gain), self.length)[: self.count]
        return Record(self.at_rest.apply(self.taper * values), self.record.dt)

    def slopes(self, log_gain: Array, spectrum: Spectrum) -> Array:
        """d ln Sa / d ln gain, as (period, node)."""
        gained, time, zeta = self.gained(log_gain), self.record.time, spectrum.damping
        share = self.place - self.below
        rows = np.empty((len(spectrum.period), len(self.nodes)))
        for k, period in enumerate(spectrum.period):
            w = 2 * np.pi / period
            wd = w * math.sqrt(1 - zeta**2)
            lag = spectrum.peak_time[k] - time
            felt = (lag > 0) & (zeta * w * lag < 10)
            duhamel = np.zeros(self.count)
            duhamel[felt] = -np.exp(-zeta * w * lag[felt]) * np.sin(wd * lag[felt]) / wd
            weights = np.fft.rfft(self.taper * self.at_rest.transposed(duhamel), self.length)
            parts = (gained * weights.conj()).real
            rows[k] = np.bincount(self.below, parts * (1 - share), len(self.nodes))
            rows[k] += np.bincount(self.below + 1, parts * share, len(self.nodes))
        return rows / rows.sum(axis=1, keepdims=True)  # the same gain at every node scales Sa by just that


def match_spectrum(record: Record, target: Target) -> Record:
    """The record, fitted to the target over its range. `metadata["misfit"]` is the worst |Sa / target - 1| left."""
    periods = target.periods
    shortest, longest = float(periods[0]), float(periods[-1])
    if not record.pga or record.duration < 2 * longest or len(record.acceleration) < 50:
        raise InputError(
            f"{record.label}: its {record.duration:g} s of motion are too few to match up to {longest:g} s; "
            "give a longer record or a narrower range"
        )
    if shortest < 2 * record.dt:  # it holds no such frequencies, and these oscillators only follow the ground
        record = resample(record, record.dt / math.ceil(4 * record.dt / shortest))
    wanted = np.log(target(periods))

    def misfit(trial: Record) -> tuple[Spectrum, Array]:
        spectrum = response_spectrum(trial, periods, target.damping)
        return spectrum, wanted - np.log(spectrum.pseudo_acceleration)

    record = record.scaled(math.exp(misfit(record)[1].mean()))
    shaper = _Filter(record, (shortest, longest))
    nodes = shaper.nodes
    prior = np.exp(-np.abs(nodes[:, None] - nodes) / _CORRELATION)
    log_gain, restraint = np.zeros(len(nodes)), 5.0
    best = shaper.apply(log_gain)
    spectrum, error = misfit(best)
    worst = np.abs(np.expm1(-error)).max()
    for _ in range(ITERATIONS):
        if worst <= AIM:
            break
        slopes = shaper.slopes(log_gain, spectrum)
        spread = prior @ slopes.T
        # Aim at the smoothest whole gain, not the smoothest step, so that roughness does not pile up.
        stiffness = slopes @ spread + restraint * np.eye(len(periods))
        kept = KEEP * log_gain
        step = kept - log_gain + spread @ np.linalg.solve(stiffness, error + slopes @ (log_gain - kept))
        # A peak may jump to another time, which the slopes cannot foresee, so part of the step may do better.
        gains = [log_gain + share * step / max(1.0, np.abs(step).max()) for share in (1.0, 0.4)]
        trials = [(gain, trial, *misfit(trial)) for gain in gains for trial in [shaper.apply(gain)]]
        log_gain, trial, spectrum, error = min(trials, key=lambda each: np.sum(each[-1] ** 4))
        restraint = max(0.6 * restraint, FLOOR)
        if (reached := np.abs(np.expm1(-error)).max()) < worst:
            best, worst = trial, reached
    if worst > TOLERANCE:
        message = f"{record.label}: matches the target only within {worst:.0%}; try a narrower range or another record"
        warnings.warn(message, QuakeWarning, stacklevel=2)
    matched = record.processed(f"matched to {target.description}, {shortest:.3g}-{longest:.3g} s", best.acceleration)
    matched.metadata["misfit"] = float(worst)
    return matched
