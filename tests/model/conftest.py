import pytest

from quake.model import parse_model

FRAME = """\
title = "Two storeys"
units = { force = "kN", length = "m" }

[materials.steel]
E = 2.05e8
fy = 3.25e5

[sections.column]
shape = "box"
depth = 0.4
thickness = 0.016
material = "steel"

[sections.beam]
shape = "H"
depth = 0.5
width = 0.2
web = 0.01
flange = 0.016
material = "steel"

[sections.tube]
designation = "P-165.2x6"
material = "steel"

[brace_types.bow]
model = "curved"
section = "tube"
rise_ratio = 0.02

[frame]
bays = [4.0, 6.0]
storeys = [4.5, 3.5]
columns = "column"
beams = ["beam", "beam"]
weights = [1000.0, 800.0]
leaning_weights = 500.0

[[frame.braces]]
type = "bow"
bay = 2
layout = "chevron"
"""

TRUSS = """\
units = { force = "kN", length = "m" }
materials.steel = { E = "205 GPa" }
brace_types.bar = { model = "elastic", area = "10 cm2", material = "steel" }
nodes = { 1 = [0, 0, 0], 2 = [4, 0, 0], 3 = [0, 4, 0], top = [1, 1, "300 cm"] }
braces = [
  { nodes = [1, "top"], type = "bar" },
  { nodes = [2, "top"], type = "bar" },
  { nodes = ["top", 3], type = "bar" },
]
supports = { 1 = "pinned", 2 = "fixed", 3 = ["x", "y", "z"] }
masses = { top = "2000 kg" }
loads = [{ node = "top", fz = -10 }]
floors = [{ nodes = ["top"] }]
"""


@pytest.fixture
def text():
    return FRAME


@pytest.fixture
def frame():
    return parse_model(FRAME, "frame.toml")


@pytest.fixture
def truss():
    return parse_model(TRUSS, "truss.toml")
