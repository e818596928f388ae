"""Demands against the model's `[limits]`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from quake.model import Model

# Each limit, and the variable that holds its demand.
DEMANDS = {
    "drift_ratio": "peak_drift_ratio",
    "residual_drift_ratio": "residual_drift_ratio",
    "floor_acceleration": "peak_floor_acceleration",
    "brace_ductility": "brace_ductility",
    "brace_fatigue": "brace_fatigue",
    "brace_elongation": "peak_brace_elongation",
    "plastic_rotation": "peak_plastic_rotation",
}


def stated_limits(model: Model) -> dict[str, float]:
    return {name: value for name in DEMANDS if (value := getattr(model.limits, name)) is not None}


def against_limits(model: Model, values: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The `limit_` variables and the names along their dimension. A demand that the model cannot have is NaN."""
    layout, limits, demands, places = model.layout, stated_limits(model), [], []
    for name in limits:
        demand = np.abs(values.get(DEMANDS[name], [])).ravel()
        if name == "plastic_rotation":
            names = [f"{member.name} at {node}" for member in layout.members for node in member.nodes]
        elif name.startswith("brace"):
            names = [brace.name for brace in layout.braces]
        else:
            names = [f"storey {k + 1}" for k in range(len(demand))]
        demands.append(demand.max() if len(demand) else np.nan)
        places.append(names[demand.argmax()] if len(demand) else "")
    allowed = np.array(list(limits.values()))
    variables = {
        "limit_demand": demands,
        "limit_value": allowed,
        "limit_ratio": demands / allowed,
        "limit_place": places,
    }
    return variables if limits else {}, list(limits)
