"""The figures. `quake.plot` gathers them."""
