"""The report as one HTML file that needs nothing else."""

import base64
from typing import Any

import jinja2
import xarray as xr

from quake.report.player import player_data


def html_report(ds: xr.Dataset, pages: dict[str, Any]) -> bytes:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("quake.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    # A figure is an image, not inline SVG: its ids cannot clash with another's, and nothing in it can run.
    templates.filters["base64"] = lambda content: base64.b64encode(content).decode()
    playing = any(block["type"] == "player" for block in pages["blocks"])
    return templates.get_template("report.html").render(pages, player=player_data(ds) if playing else None).encode()
