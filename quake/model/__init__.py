"""What the user describes: schema, units, sections and the frame generator."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from quake.model.changes import UnknownPath, parse_change
    from quake.model.model import Model, load_model, parse_model

__all__ = ["Model", "UnknownPath", "load_model", "parse_change", "parse_model"]


def __getattr__(name: str) -> Any:
    # Imported on first use: readers of records need the errors, files and units, but not pydantic.
    if name not in __all__:
        raise AttributeError(f"module 'quake.model' has no attribute {name!r}")
    home = "changes" if name in ("UnknownPath", "parse_change") else "model"
    return getattr(import_module(f"quake.model.{home}"), name)
