"""Every variable that a result can hold: its dimensions, its units and what it means.

In units, F and L stand for the model's force and length. A history leads with `time` or `step`, or has neither in
a static result.
"""

from typing import NamedTuple


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    units: str
    long_name: str


def _table(*rows: tuple[str, str, str, str]) -> dict[str, Variable]:
    return {name: Variable(tuple(dimensions.split()), units, meaning) for name, dimensions, units, meaning in rows}


COORDINATES = _table(
    ("time", "time", "s", "time"),
    ("step", "step", "1", "step"),
    ("mode", "mode", "1", "mode, longest period first"),
    ("storey", "storey", "1", "storey, from the bottom"),
    ("node", "node", "1", "node"),
    ("direction", "direction", "1", "direction"),
    ("member", "member", "1", "member"),
    ("end", "end", "1", "end: i at the first node, j at the second"),
    ("brace", "brace", "1", "brace"),
    ("panel", "panel", "1", "node of the panel zone"),
    ("limit", "limit", "1", "limited quantity"),
    ("event", "event", "1", "event, in the order of occurrence"),
    ("element", "element", "1", "member, brace or panel zone"),
)

HISTORIES = _table(
    ("ground_acceleration", "", "L/s2", "ground acceleration"),
    ("vertical_ground_acceleration", "", "L/s2", "vertical ground acceleration"),
    ("displacement", "node direction", "L", "displacement relative to the ground"),
    ("rotation", "node", "rad", "rotation, anticlockwise"),
    ("floor_displacement", "storey", "L", "floor displacement"),
    ("floor_acceleration", "storey", "L/s2", "absolute floor acceleration"),
    ("drift_ratio", "storey", "1", "storey drift ratio"),
    ("storey_shear", "storey", "F", "storey shear"),
    ("base_shear", "", "F", "base shear"),
    ("brace_force", "brace", "F", "brace force, tension positive"),
    ("brace_elongation", "brace", "L", "brace elongation"),
    ("member_axial", "member", "F", "member axial force, tension positive"),
    ("member_moment", "member end", "F L", "end moment on the member, anticlockwise"),
    ("plastic_rotation", "member end", "rad", "plastic hinge rotation"),
    ("input_energy", "", "F L", "relative input energy"),
    ("kinetic_energy", "", "F L", "relative kinetic energy"),
    ("damping_energy", "", "F L", "energy taken by inherent damping"),
    ("frame_energy", "", "F L", "work on the frame, with gravity's"),
    ("brace_energy", "", "F L", "work on the braces"),
    ("load_factor", "", "1", "factor on the lateral load pattern"),
    ("applied_load", "", "F", "total of the lateral loads along the control direction"),
    ("control_displacement", "", "L", "displacement of the control node"),
    ("brace_tangent", "", "F/L", "tangent stiffness of the brace"),
    ("fatigue", "", "1", "fatigue damage so far"),
)

SINGLE = _table(
    ("status", "", "1", "how the analysis ended: completed, collapsed or failed"),
    ("node_position", "node direction", "L", "position of the node"),
    ("floor_level", "storey", "L", "level of the floor on top of the storey"),
    ("storey_height", "storey", "L", "storey height"),
    ("floor_mass", "storey", "F s2/L", "horizontal mass of the storey"),
    ("total_mass", "", "F s2/L", "mass that moves along the record's direction"),
    ("brace_model", "brace", "1", "brace model"),
    ("brace_length", "brace", "L", "length of the brace's chord"),
    ("brace_stiffness", "brace", "F/L", "axial stiffness of the unloaded brace, under a slow load"),
    ("brace_yield_force", "brace", "F", "yield force of the straight brace, or its slip force"),
    ("brace_euler_load", "brace", "F", "pin-ended Euler load, at the buckling length"),
    ("period", "mode", "s", "natural period under gravity"),
    ("participating_mass_ratio", "mode", "1", "participating mass ratio"),
    ("damping_ratio", "mode", "1", "inherent damping ratio"),
    ("mode_shape", "mode node direction", "1", "mode shape, largest displacement 1"),
    ("mode_rotation", "mode node", "rad/L", "rotation in the mode shape"),
    ("energy_error", "", "1", "worst energy imbalance over the peak input energy"),
    ("peak_drift_ratio", "storey", "1", "peak storey drift ratio"),
    ("residual_drift_ratio", "storey", "1", "residual storey drift ratio"),
    ("peak_floor_acceleration", "storey", "L/s2", "peak absolute floor acceleration"),
    ("peak_floor_displacement", "storey", "L", "peak floor displacement"),
    ("peak_floor_velocity", "storey", "L/s", "peak floor velocity relative to the ground"),
    ("peak_storey_shear", "storey", "F", "peak storey shear"),
    ("shear_coefficient", "storey", "1", "peak storey shear over the weight above"),
    ("peak_overturning_moment", "storey", "F L", "peak overturning moment at the foot of the storey"),
    ("peak_base_shear", "", "F", "peak base shear"),
    ("brace_ductility", "brace", "1", "peak elongation over yield elongation"),
    ("brace_cumulative_ductility", "brace", "1", "cumulative plastic elongation over yield elongation"),
    ("brace_fatigue", "brace", "1", "low-cycle fatigue damage, 1 at fracture"),
    ("peak_brace_force", "brace", "F", "peak brace force"),
    ("peak_brace_tension", "brace", "F", "peak brace tension"),
    ("peak_brace_compression", "brace", "F", "peak brace compression"),
    ("peak_brace_elongation", "brace", "L", "peak brace elongation or shortening"),
    ("peak_brace_velocity", "brace", "L/s", "peak brace velocity"),
    ("dissipated_energy", "brace", "F L", "energy dissipated in the brace"),
    ("peak_plastic_rotation", "member end", "rad", "peak plastic hinge rotation"),
    ("solver_seconds", "", "s", "time in the compiled loop"),
    ("steps", "", "1", "integration steps taken"),
    ("limit_demand", "limit", "1", "largest demand, in the units of the limited quantity"),
    ("limit_value", "limit", "1", "limit, in the units of the limited quantity"),
    ("limit_ratio", "limit", "1", "demand over limit"),
    ("limit_place", "limit", "1", "where the demand is largest"),
    ("drift_change", "", "1", "largest change of a peak drift at half the step, over the largest peak"),
    ("acceleration_change", "", "1", "the same for peak floor accelerations"),
    ("base_shear_change", "", "1", "the same for the peak base shear"),
    ("brace_force_change", "", "1", "the same for peak brace forces"),
    ("residual_change", "", "1", "largest change of a residual drift at half the step, over the largest peak drift"),
    ("reaction", "node direction", "F", "support reaction"),
    ("reaction_moment", "node", "F L", "support moment, anticlockwise"),
    ("panel_shear_strain", "panel", "rad", "shear strain of the panel zone"),
    ("virtual_work", "element", "L", "share of the displacement"),
    ("virtual_work_axial", "element", "L", "the part of that share that is axial"),
    ("virtual_work_ratio", "element", "1", "share of the displacement over the whole"),
    ("mechanism_force", "", "F", "axial force in the removed member, by virtual work"),
    ("mechanism_shape", "node direction", "1", "displacement for a unit elongation of the removed member"),
    ("load_pattern", "node direction", "F", "lateral load for a load factor of 1"),
    ("event_step", "event", "1", "step at which the event came"),
    ("event_kind", "event", "1", "what happened"),
    ("event_element", "event", "1", "the member, brace or panel zone that it happened to"),
    ("event_node", "event", "1", "the node at which it happened, if at one"),
    ("yield_force", "", "F", "yield force of the straight brace"),
    ("yield_elongation", "", "L", "elongation of the straight brace at first yield"),
)
