"""Ground motions: reading, processing, measures, spectra and scaling."""
