"""Ground motions: records, their files, processing, measures, spectra and scaling. Everything here is in SI."""

from quake.motion.formats.columns import read_columns
from quake.motion.measures import intensity, measures, scale_factor
from quake.motion.reading import read_components, read_record, read_suite
from quake.motion.record import Record
from quake.motion.spectra import ductility_spectrum, response_spectrum

__all__ = [
    "Record",
    "ductility_spectrum",
    "intensity",
    "measures",
    "read_columns",
    "read_components",
    "read_record",
    "read_suite",
    "response_spectrum",
    "scale_factor",
]
