"""Figures and reports. Everything here reads a result and nothing else."""
