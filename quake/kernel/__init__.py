"""Compiled mechanics. Arrays in, arrays out; no file, name or unit is known here."""
