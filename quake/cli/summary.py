"""A result on the terminal, and on disk."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from quake.cli.output import figure, print_json, print_table

if TYPE_CHECKING:
    import xarray as xr

MOST_ROWS = 30


def with_units(array: "xr.DataArray") -> str:
    return figure(array.item()) + ("" if array.units == "1" else f" {array.units}")


def print_columns(result: "xr.Dataset", dimension: str, columns: Mapping[str, Any], most: int = MOST_ROWS) -> None:
    """A table along one dimension. Each column is a variable's name or an array. A long table keeps the rows whose
    first column is largest."""
    arrays = {title: result[c] if isinstance(c, str) else c for title, c in columns.items()}
    count = result.sizes.get(dimension, 0)
    if not count:
        return
    rows = list(range(count))
    if count > most:
        first = next(iter(arrays.values())).values
        rows = sorted(sorted(rows, key=lambda k: -abs(first[k]))[:most])
    header = [title + ("" if array.units == "1" else f"\n({array.units})") for title, array in arrays.items()]
    table = [result[dimension].values, *(array.values for array in arrays.values())]
    print()
    print_table([dimension, *header], ([column[k] for column in table] for k in rows))
    if count > most:
        print(f"(the {most} of {count} with the largest {next(iter(arrays))})".replace("\n", " "))


def finish(result: "xr.Dataset", output: Path | None, as_json: bool, show: Callable[["xr.Dataset"], None]) -> None:
    """Save the result, then print it. Exit with 1 if the analysis failed."""
    from quake.analysis.results import save_result

    if output:
        save_result(result, output)
    if as_json:
        content = {name: value for name, value in result.attrs.items() if name != "model"}
        content["warnings"] = content["warnings"].splitlines()
        arrays = {name: array for name, array in result.variables.items() if "time" not in array.dims}
        units = {name: array.attrs["units"] for name, array in arrays.items()}
        print_json(content | {name: array.values for name, array in arrays.items()} | {"units": units})
    else:
        print(result.attrs["title"] or result.attrs["model_name"])
        show(result)
        if output:
            print(f"\nwrote {output}")
    if "status" in result and result["status"].item() == "failed":
        raise typer.Exit(1)
