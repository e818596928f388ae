"""How a time history is stepped: Newmark's constants, the step, and the ground motion at each sample."""

import math

import numpy as np

from quake.analysis.modal import Building
from quake.analysis.vibration import MOST_MODES, natural_modes
from quake.model import Model
from quake.model.errors import InputError
from quake.motion import Record

MOST_STEPS = 100_000_000
MOST_SAMPLES = 20_000_000

# The default step. Newmark stretches a period by (omega dt)^2 / 12, and the error of phase builds up over a record.
STEPS_IN_FIRST_PERIOD, STEPS_IN_HIGHER_PERIOD, LONGEST_STEP = 200, 40, 0.005
SHORTEST_STEP = 2.5e-4  # a mode that asks for less is far above any record's frequencies, and follows it statically
MASS_COVERED = 0.95


def newmark_constants(model: Model) -> tuple[float, float, float]:
    """alpha, beta and gamma; those not given keep the rule of second order and unconditionally stable."""
    analysis = model.analysis
    gamma = 0.5 - analysis.alpha if analysis.gamma is None else analysis.gamma
    return analysis.alpha, (gamma + 0.5) ** 2 / 4.0 if analysis.beta is None else analysis.beta, gamma


def default_step(building: Building) -> float:
    modes = building.modes
    last = min(int(np.searchsorted(np.cumsum(modes.mass_ratio), MASS_COVERED)), len(modes.omega) - 1)
    step = min(modes.period[0] / STEPS_IN_FIRST_PERIOD, modes.period[last] / STEPS_IN_HIGHER_PERIOD, LONGEST_STEP)
    return max(float(step), SHORTEST_STEP)


def substeps(building: Building, record: Record) -> int:
    """Steps for each sample: the fewest that are no longer than `analysis.dt`, so that no sample is skipped."""
    model = building.assembly.model
    count = math.ceil(min(record.dt / (model.analysis.dt or default_step(building)), 1e15) * (1.0 - 1e-9))
    _, beta, gamma = newmark_constants(model)
    if 2.0 * beta < gamma:
        masses = np.count_nonzero(building.assembly.equations["mass"])
        highest = natural_modes(building.assembly, masses).omega[-1] if masses <= MOST_MODES else math.inf
        stable = 1.0 / (highest * math.sqrt(gamma / 2.0 - beta))
        if model.analysis.dt is None and stable:
            count = max(count, math.ceil(record.dt / (0.8 * stable)))
        if record.dt / count > stable:
            shorter = f"give dt under {stable:.3g} s, or " if stable else ""
            raise InputError(
                f"{model.source}: analysis.beta: with beta = {beta:.4g} the highest mode is unstable at this step; "
                f"{shorter}use beta = {gamma / 2:g} or more"
            )
    return count


def ground_motion(building: Building, record: Record, vertical: Record | None, scale: float, parts: int) -> np.ndarray:
    """(sample, horizontal and vertical) in the model's units, with the stillness after the record."""
    model, dofs = building.assembly.model, building.assembly.equations
    if not (dofs["mass"] * dofs["horizontal"]).any():
        raise InputError(f"{model.source}: the model has no mass along the record's direction; check [masses]")
    stillness = model.analysis.free_vibration
    stillness = 10.0 * building.modes.period[0] if stillness is None else stillness
    samples = len(record.acceleration)
    if vertical is not None:
        if not (dofs["mass"] * dofs["vertical"]).any():
            raise InputError(
                f"{model.source}: a vertical record needs vertical mass: set frame.vertical_mass = true, or [masses]"
            )
        if vertical.dt < record.dt * (1.0 - 1e-9):
            raise InputError(
                f"{vertical.name}: its step of {vertical.dt:g} s is finer than the {record.dt:g} s of {record.name}; "
                "resample one of them with `quake record`"
            )
        samples = max(samples, round((len(vertical.acceleration) - 1) * vertical.dt / record.dt) + 1)
    samples += round(min(stillness / record.dt, 1e15))
    if samples > MOST_SAMPLES or samples * parts > MOST_STEPS:
        raise InputError(
            f"{model.source}: {record.name} and {stillness:.3g} s of stillness make {samples:,} samples and "
            f"{samples * parts:,} steps, past the limit of {MOST_SAMPLES:,} and {MOST_STEPS:,}; "
            "check analysis.dt and analysis.free_vibration"
        )
    ground = np.zeros((samples, 2))
    ground[: len(record.acceleration), 0] = record.acceleration
    if vertical is not None:
        own = np.arange(len(vertical.acceleration) + 1) * vertical.dt
        ground[:, 1] = np.interp(np.arange(samples) * record.dt, own, np.r_[vertical.acceleration, 0.0])
    ground *= scale / model.units.metres
    return ground
