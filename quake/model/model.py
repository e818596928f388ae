"""The model: a validated model file, with every quantity in its own units."""

import tomllib
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any
from warnings import warn

from pydantic import PlainValidator, PrivateAttr, ValidationError, ValidationInfo, field_validator, model_validator

from quake.model.assembly import assemble
from quake.model.brace_types import BraceType, read_brace_type
from quake.model.changes import UnknownPath, apply_change
from quake.model.doubts import Doubt, doubts
from quake.model.errors import InputError, QuakeWarning
from quake.model.fields import Scope, Table, first_fault, scope
from quake.model.layout import Layout
from quake.model.parts import (
    MAX_ELEMENTS,
    MAX_NODES,
    PER_STOREY,
    BraceItem,
    FloorItem,
    Frame,
    LoadItem,
    Mass,
    MemberItem,
    Point,
    Support,
)
from quake.model.sections import Material, Section, read_section
from quake.model.settings import Analysis, Damping, Limits, Units
from quake.model.tomlfile import Invalid, Keys, Origin, UnknownKey, nearest, parse_toml, read_toml, split_keys

MAX_WARNINGS = 20
_NAMED_TABLES = ("materials", "sections", "brace_types")
_OPTIONAL_TABLES = (*_NAMED_TABLES, "nodes", "supports", "masses", "damping", "analysis", "limits")


class Model(Table):
    """Made by `load_model` or `parse_model`. Each table is validated in the light of those above it."""

    title: str = ""
    units: Units
    materials: dict[str, Material] = {}
    sections: dict[str, Annotated[Section, PlainValidator(read_section)]] = {}
    brace_types: dict[str, Annotated[BraceType, PlainValidator(read_brace_type)]] = {}
    frame: Frame | None = None
    nodes: dict[str, Point] = {}
    members: tuple[MemberItem, ...] = ()
    braces: tuple[BraceItem, ...] = ()
    supports: dict[str, Support] = {}
    masses: dict[str, Mass] = {}
    loads: tuple[LoadItem, ...] = ()
    floors: tuple[FloorItem, ...] = ()
    damping: Damping = Damping.model_construct()
    analysis: Analysis = Analysis.model_construct()
    limits: Limits = Limits.model_construct()

    _source: str = PrivateAttr("model")
    _text: str = PrivateAttr("")
    _layout: Layout = PrivateAttr()
    _doubts: tuple[Doubt, ...] = PrivateAttr(())
    _warnings: tuple[str, ...] = PrivateAttr(())

    @property
    def source(self) -> str:
        """The model's name in messages."""
        return self._source

    @property
    def text(self) -> str:
        """TOML that parses back to this model."""
        return self._text

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @property
    def has_structure(self) -> bool:
        """False for a file of brace types alone, which is enough for a cyclic test."""
        return bool(self.frame or self.nodes)

    @property
    def layout(self) -> Layout:
        if not self.has_structure:
            raise InputError(f"{self.source}: describes no structure; give it a [frame], or [nodes] and [[members]]")
        return self._layout

    def with_changes(self, changes: Mapping[str, Any]) -> "Model":
        """A new model, with each dotted path set to its value in turn; None removes a key."""
        if not changes:
            return self
        return _changed(tomllib.loads(self.text), changes, self.source, already_said=self._doubts)

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if "units" not in data and data.keys() <= cls.model_fields.keys():
            raise Invalid('needs its units, above the first table, as in units = { force = "kN", length = "m" }')
        for key, value in data.items():
            limit = MAX_ELEMENTS if key in ("members", "braces", "loads") else MAX_NODES
            if isinstance(value, dict | list) and len(value) > limit:
                raise Invalid(f"has {len(value)} entries, and the limit is {limit}", key)
        return data

    @field_validator("units")
    @classmethod
    def _share_units(cls, units: Units, info: ValidationInfo) -> Units:
        scope(info).newtons, scope(info).metres = units.newtons, units.metres
        return units

    @field_validator("materials")
    @classmethod
    def _share_materials(cls, materials: dict[str, Material], info: ValidationInfo) -> dict[str, Material]:
        scope(info).materials = materials
        return materials

    @field_validator("sections")
    @classmethod
    def _name_and_share_sections(cls, sections: dict[str, Section], info: ValidationInfo) -> dict[str, Section]:
        scope(info).sections = named = {name: replace(section, name=name) for name, section in sections.items()}
        return named

    @field_validator("nodes")
    @classmethod
    def _share_coordinates(cls, nodes: dict[str, Point], info: ValidationInfo) -> dict[str, Point]:
        plane = info.data.get("frame") or not nodes
        scope(info).coordinates = count = 2 if plane else len(next(iter(nodes.values())))
        for name, point in nodes.items():
            if len(point) != count:
                other = "the frame" if plane else f"node {next(iter(nodes))}"
                raise Invalid(f"has {len(point)} coordinates, but {other} has {count}; all must be alike", name)
        return nodes


def load_model(path: str | Path, changes: Mapping[str, Any] | None = None) -> Model:
    """Read a model file, with `changes` made as by `Model.with_changes`."""
    data, text = read_toml(path)
    return _changed(data, changes, str(path)) if changes else _build(data, text, str(path))


def parse_model(text: str, source: str = "model") -> Model:
    """The model that a TOML text describes. Messages call it `source`."""
    return _build(*parse_toml(text, source), source)


def _changed(
    data: dict[str, Any], changes: Mapping[str, Any], source: str, already_said: Collection[Doubt] = ()
) -> Model:
    import tomli_w

    known = {key: list(data[key]) for key in _NAMED_TABLES if isinstance(data.get(key), dict)}
    changed = []
    for path, value in changes.items():
        _spell_out_storeys(data, split_keys(path))
        changed.append(apply_change(data, path, value, source, _OPTIONAL_TABLES))
    # A misspelt name makes a new table and leaves the structure as it was.
    unused: list[Doubt] = [
        (keys, f"is new, and nothing uses it; {nearest(str(keys[1]), known[str(keys[0])])}")
        for keys in changed
        if len(keys) == 2 and keys[0] in known and keys[1] not in known[str(keys[0])] and not _mentions(data, keys[1])
    ]
    return _build(data, tomli_w.dumps(data), source, changed, unused, already_said)


def _spell_out_storeys(data: dict[str, Any], keys: Keys) -> None:
    """Let `frame.columns.0` change one storey where the file gives one value for all."""
    frame = data.get("frame")
    if len(keys) == 3 and keys[0] == "frame" and keys[1] in PER_STOREY and isinstance(frame, dict):
        value, storeys = frame.get(keys[1]), frame.get("storeys")
        if isinstance(value, str | int | float) and isinstance(storeys, list):
            frame[keys[1]] = [value] * len(storeys)


def _mentions(data: Any, name: str | int) -> bool:
    if isinstance(data, dict):
        return any(_mentions(value, name) for key, value in data.items() if key != "model")
    return any(_mentions(each, name) for each in data) if isinstance(data, list) else str(data) == name


def _build(
    data: dict[str, Any],
    text: str,
    source: str,
    changed: Collection[Keys] = (),
    more_doubts: Collection[Doubt] = (),
    already_said: Collection[Doubt] = (),
) -> Model:
    origin = Origin(f"{source} (as changed)") if changed else Origin(source, text)
    try:
        model = Model.model_validate(data, context=Scope())
        model._layout = assemble(model)
    except (ValidationError, Invalid) as error:
        fault = first_fault(error) if isinstance(error, ValidationError) else error
        on_a_path = isinstance(fault, UnknownKey) and fault.keys in changed
        keys = _as_written(fault.keys, data)
        raise (UnknownPath if on_a_path else InputError)(origin.say(keys, str(fault))) from None
    model._source, model._text = source, text
    model._doubts = (*more_doubts, *doubts(model))[:MAX_WARNINGS]
    model._warnings = tuple(origin.say(*doubt) for doubt in model._doubts)
    for doubt, message in zip(model._doubts, model._warnings, strict=True):
        if doubt not in already_said:
            warn(message, QuakeWarning, stacklevel=3)
    return model


def _as_written(keys: Keys, data: Any) -> Keys:
    """Without the index into a list that the file gives as one value."""
    for position, key in enumerate(keys):
        if isinstance(key, int) and not isinstance(data, list):
            return keys[:position]
        try:
            data = data[key]
        except (LookupError, TypeError):
            break
    return keys
