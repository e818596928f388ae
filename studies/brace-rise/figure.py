"""Run the study, or what is missing of it, and draw its four responses."""

from pathlib import Path

import matplotlib.pyplot as plt

import quake

HERE = Path(__file__).parent

result = quake.run_study(HERE / "study.toml", HERE / "study.nc")
figure, panels = plt.subplots(2, 2, figsize=(7.5, 6.2), layout="constrained")
for panel, quantity in zip(panels.flat, ("drift", "acceleration", "base_shear", "fatigue"), strict=True):
    quake.plot.response(result, ax=panel, quantity=quantity, title="")
figure.savefig(HERE / "figure.png", dpi=110)
