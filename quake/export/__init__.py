"""The same model as an OpenSeesPy script."""
