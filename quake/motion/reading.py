"""From a file to records: the format is told by content, and nothing that the file leaves unsaid is guessed."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from quake.model.errors import InputError, QuakeWarning
from quake.model.files import read_bytes
from quake.motion.formats import netcdf, peer, plain
from quake.motion.formats.channel import MAX_BYTES, Channel, Text
from quake.motion.record import Record, checked_step, orientation
from quake.motion.units import CHOICES, required_unit_size

FilePath = str | os.PathLike[str]
AGENCIES = (peer,)


def read_record(
    path: FilePath,
    *,
    units: str | None = None,
    dt: float | None = None,
    component: str | int | None = None,
    vertical: bool = False,
) -> Record:
    """Read one component of a ground motion.

    `units` and `dt` (s) supply what a plain file does not state. `component` is a name, or a number from 1; it may
    be left out if the file has just one, or just one horizontal. With `vertical`, the vertical one is taken instead.
    """
    channels = _read_file(Path(path), component)
    channel = _choose(channels, component, vertical, str(path))
    if vertical and re.search(r"\b(down|dwn|dn)\b", channel.component, re.IGNORECASE):
        message = f"{path}: the component {channel.component} is positive downward; scale it by -1 to make up positive"
        warnings.warn(message, QuakeWarning, stacklevel=2)
    return _record(channel, units, dt)


def read_components(path: FilePath, *, units: str | None = None, dt: float | None = None) -> list[Record]:
    """Read every component of a file or an archive, in order."""
    return [_record(channel, units, dt) for channel in _read_file(Path(path))]


def read_suite(
    paths: FilePath | Iterable[FilePath],
    *,
    units: str | None = None,
    dt: float | None = None,
    component: str | int | None = None,
) -> list[Record]:
    """Read several files."""
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [read_record(path, units=units, dt=dt, component=component) for path in paths]


def _read_file(path: Path, component: str | int | None = None) -> list[Channel]:
    return _read_content(read_bytes(path, MAX_BYTES), str(path), path.name, component)


def _read_content(content: bytes, source: str, name: str, component: str | int | None = None) -> list[Channel]:
    with np.errstate(all="ignore"):  # absurd values overflow here, and are refused by Record
        if netcdf.recognises(content):
            form, channels = netcdf.NAME, netcdf.read(content, source)
        else:
            text = Text(content, source)
            agency = next((agency for agency in AGENCIES if agency.recognises(text)), None)
            form, channels = (agency.NAME, agency.read(text)) if agency else (plain.NAME, plain.read(text, component))
    for channel in channels:
        own = {"name": name, "format": form, "source": source, "components": len(channels)}
        if "member" in channel.metadata:
            own |= {"name": channel.metadata["member"], "components": 1}
        channel.metadata = own | {key: value for key, value in channel.metadata.items() if value}
    return channels


def _key(name: str) -> str:
    """So that "ns" finds "N-S", and "90" finds "090" and "90 DEG"."""
    key = re.sub(r"[\s_-]|(?<=\d)\s*deg\w*$", "", name.lower())
    return key.lstrip("0") or "0" if key.isdecimal() else key


def _choose(channels: list[Channel], component: str | int | None, vertical: bool, source: str) -> Channel:
    def title(channel: Channel) -> str:
        return " ".join(filter(None, [channel.metadata.get("member"), channel.component])) or "unnamed"

    listing = ", ".join(f"{k} = {title(channel)}" for k, channel in enumerate(channels[:60], 1))
    listing += ", ..." * (len(channels) > 60)
    if component is not None:
        key = _key(str(component))
        numbered = key.isdecimal() and len(key) < 6 and 1 <= int(key) <= len(channels)
        if numbered and str(component).strip() == key:  # "2" is the second; "002" is an azimuth
            return channels[int(key) - 1]
        found = [
            channel
            for channel in channels
            if key in map(_key, [channel.component, title(channel), channel.metadata.get("member", title(channel))])
        ]
        if key == plain.SERIES and len(channels) == 1:
            return channels[0]
        if len(found) != 1:
            problem = "several components named" if found else "no component"
            raise InputError(f"{source}: has {problem} {str(component)!r}; give a name or a number of these: {listing}")
        return found[0]
    if vertical:
        found = [channel for channel in channels if orientation(channel.component) == "vertical"]
        if len(channels) == 1 and orientation(channels[0].component) is None:
            return channels[0]
        if not found:
            raise InputError(f"{source}: has no vertical component, only {listing}; give the file that has it")
    else:
        found = [channel for channel in channels if orientation(channel.component) != "vertical"] or channels
    if len(found) > 1:
        series = f"; or --component {plain.SERIES}, if the values are one series, row by row"
        raise InputError(
            f"{source}: has {len(channels)} components: {listing}; choose one with --component, by name or number"
            + series * ("unnamed" in channels[0].metadata)
        )
    return found[0]


def _record(channel: Channel, units: str | None, dt: float | None) -> Record:
    metadata = {key: value for key, value in channel.metadata.items() if key not in ("member", "unnamed")}
    source = metadata["source"]
    if units is not None:
        size = required_unit_size(units, source)
        if channel.units and size != required_unit_size(channel.units, source):
            raise InputError(f"{source}: states its units as {channel.units}, not {units}; leave out --units")
    if dt is not None:
        checked_step(dt, source)
        if channel.dt is not None and abs(dt - channel.dt) > 1e-3 * dt:
            raise InputError(f"{source}: states its time step as {channel.dt:g} s, not {dt:g} s; leave out --dt")
    units, dt = channel.units or units, dt if channel.dt is None else channel.dt
    if units is None or dt is None:
        missing = {"units": f"--units ({CHOICES})"} if units is None else {}
        missing |= {"time step": "--dt (seconds)"} if dt is None else {}
        raise InputError(f"{source}: does not state its {' or '.join(missing)}; give {' and '.join(missing.values())}")
    return Record.from_array(channel.values, dt, units=units, component=channel.component, **metadata)
