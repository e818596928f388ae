import numpy as np
import pytest

import quake

FRAME = """
units = { force = "kN", length = "m" }
materials.steel = { E = "205 GPa", fy = "235 MPa", hardening = 0.01 }
sections.column = { designation = "BOX-250x9", material = "steel" }
sections.beam = { designation = "H-300x150x6.5x9", material = "steel" }
sections.tube = { shape = "pipe", diameter = 0.14, thickness = 0.005, material = "steel" }
brace_types.core = { model = "brb", area = 0.001, material = "steel" }
brace_types.bow = { model = "curved", section = "tube", rise_ratio = 0.03 }
analysis = { dt = 0.02, free_vibration = 1 }
limits = { drift_ratio = 0.01 }

[frame]
bays = [6.0]
storeys = [4.0, 3.5]
columns = "column"
beams = "beam"
weights = 400
leaning_weights = 500
braces = [{ type = "core", bay = 1 }]
"""
SOURCES = {"a": "RSN6_IMPVALL.I_I-ELC180.AT2", "b": "RSN753_LOMAP_CLS000.AT2", "c": "RSN77_SFERN_PUL164.AT2"}


@pytest.fixture(scope="session")
def short_records(records):
    """The first six seconds of three records, at 0.02 s."""
    texts = {}
    for name, source in SOURCES.items():
        record = quake.read_record(records / source)
        samples = record.acceleration[:: round(0.02 / record.dt)][:300]
        window = np.minimum(np.linspace(3, 0, 300), 1) ** 2  # so that the ground comes to rest
        samples = window * (samples - window @ samples / window.sum())
        rows = (f"{t:.2f},{a:.6f}" for t, a in zip(np.arange(300) * 0.02, samples, strict=True))
        texts[f"{name}.csv"] = "\n".join(["time (s),acceleration (m/s2)", *rows])
    return texts


@pytest.fixture
def study(tmp_path, short_records):
    """Write a study of a two-storey frame and the records a.csv, b.csv and c.csv, and return its path."""
    (tmp_path / "frame.toml").write_text(FRAME)
    for name, text in short_records.items():
        (tmp_path / name).write_text(text)

    def write(tables="", records='["*.csv"]', name="study.toml"):
        (tmp_path / name).write_text(f'model = "frame.toml"\nrecords = {records}\n{tables}')
        return tmp_path / name

    return write
