"""The grid study: every design under every record at every level."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from quake.analysis.limits import stated_limits
from quake.study import statistics
from quake.study.plan import Plan
from quake.study.runner import Job, Runner
from quake.study.runs import Run
from quake.study.table import RunTable


def grid_runs(plan: Plan) -> Iterator[tuple[Run, list[int], int, int]]:
    """Each run, with its cells, record and level. A design's runs stay together, so a worker prepares it once."""
    for design, cells in plan.distinct.items():
        for record in range(len(plan.suite.names)):
            for k, level in enumerate(plan.levels):
                yield design.run(plan.suite, record, level), cells, record, k


def run_grid(plan: Plan, runner: Runner) -> xr.Dataset:
    table, suite = RunTable(plan, "intensity", len(plan.levels)), plan.suite

    def job(run: Run, cells: list[int], record: int, level: int) -> Job:
        table.put(cells, record, level, (yield run))

    missing = {run.key: run.cost for run, *_ in grid_runs(plan) if run.key not in runner.store}
    runner.expect(len(missing), sum(missing.values()))
    runner.work(job(*each) for each in grid_runs(plan))

    result = table.dataset().assign_coords(intensity=np.array(plan.levels))
    factors = [[suite.factor(record, level) for level in plan.levels] for record in range(len(suite.names))]
    result["scale_factor"] = ("record", "intensity"), factors
    statistics.add_largest(result)
    statistics.add_counts(result, "record")
    statistics.add_statistics(result, plan.study.tables.summary)
    statistics.add_verdict(result, stated_limits(plan.model))
    return result
