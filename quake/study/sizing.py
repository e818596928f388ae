"""The least braces, storey by storey, that meet the limits over the suite."""

import warnings
from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from quake.analysis.limits import DEMANDS, stated_limits
from quake.analysis.results import attributes, save_result
from quake.analysis.variables import SINGLE, Variable
from quake.model.errors import InputError, QuakeWarning
from quake.model.files import replacing
from quake.study.designs import Design, check_design
from quake.study.grid import run_grid
from quake.study.labelling import add_records, label
from quake.study.lightest import Choice, Judgement, Lightest
from quake.study.plan import Plan, make_plan
from quake.study.resizing import Resizer, read_resizer
from quake.study.runner import Progress, Runner
from quake.study.running import store_folder
from quake.study.runs import Result
from quake.study.statistics import SUMMARIES

USUAL_DESIGNS = 40, 18  # a search judges about this many, and this many more for each group


class _Judge:
    """Runs the suite on choices of sizes, and holds the design values against the limits."""

    def __init__(self, plan: Plan, resizer: Resizer, runner: Runner) -> None:
        self.plan, self.resizer, self.runner = plan, resizer, runner
        self.group_of = {storey: g for g, group in enumerate(resizer.groups) for storey in group}
        self.designs_left = USUAL_DESIGNS[0] + USUAL_DESIGNS[1] * len(resizer.groups)

    def design(self, choice: Choice) -> Design | None:
        """None if it does not stand under gravity."""
        try:
            with warnings.catch_warnings(action="ignore", category=QuakeWarning):
                return check_design(self.resizer.sized(choice), self.plan.suite)
        except InputError:
            return None

    def __call__(self, choices: list[Choice]) -> list[Judgement]:
        suite, levels, runner = self.plan.suite, self.plan.levels, self.runner
        designs = [self.design(choice) for choice in choices]
        cases = [(record, level) for level in levels for record in range(len(suite.names))]
        runs = [design.run(suite, *case) for design in designs if design for case in cases]
        self.designs_left = max(self.designs_left - len(choices), 5)
        ahead = sum(run.key not in runner.store for run in runs) + self.designs_left * len(cases)
        runner.runs_left, runner.cost_left = ahead, ahead * self.plan.designs[0].costs.mean()
        results = iter(runner.results(runs))
        return [
            self._judgement(design, [[next(results) for _ in suite.names] for _ in levels])
            if design
            else Judgement({}, [], len(cases) + 1)
            for design in designs
        ]

    def _judgement(self, design: Design, results: list[list[Result]]) -> Judgement:
        if unfinished := sum(result["status"] != "completed" for row in results for result in row):
            return Judgement({}, [], unfinished)
        ratios: dict[Hashable, float] = {}
        own = [0.0] * len(self.resizer.groups)
        for limit, allowed in stated_limits(self.plan.model).items():
            dimension = SINGLE[DEMANDS[limit]].dimensions[0]
            if not design.labels[dimension]:
                continue
            peaks = np.abs([[result[DEMANDS[limit]] for result in row] for row in results])
            demands = SUMMARIES[self.plan.study.tables.summary](peaks, axis=1).max(axis=0)
            for place, demand in zip(design.labels[dimension], demands, strict=True):
                ratios[limit, place] = ratio = float(np.max(demand) / allowed)
                storey = place if dimension == "storey" else self.resizer.storey_of.get(place)
                if limit != "floor_acceleration" and dimension != "member" and storey in self.group_of:
                    own[self.group_of[storey]] = max(own[self.group_of[storey]], ratio)
        return Judgement(ratios, own)


def _resizer(plan: Plan) -> Resizer:
    study, tables = plan.study, plan.study.tables
    if tables.size is None:
        raise study.error('needs a [size] table, as in path = "brace_types.core.area", range = ["5 cm2", "80 cm2"]')
    for table in ("vary", "variants", "ida"):
        if getattr(tables, table):
            raise study.error("sizing takes one model at stated levels; put this in a study of its own", table)
    labels = plan.designs[0].labels
    if not any(labels[SINGLE[DEMANDS[limit]].dimensions[0]] for limit in stated_limits(plan.model)):
        raise study.error("there is nothing to size for; give the model or the study [limits], such as drift_ratio")
    resizer = read_resizer(study, tables.size, plan.model)
    check_design(resizer.sized([len(resizer.sizes) - 1] * len(resizer.groups)), plan.suite)
    return resizer


def _governing(result: xr.Dataset) -> tuple[str, str]:
    """The limit that governs, and that in words."""
    for status, name in (("collapsed", "collapse"), ("failed", "failed runs")):
        if count := int(result[f"{status}_count"].sum()):
            return name, f"{count} of {result.status.size} runs {status}"
    if result.limit_ratio.isnull().all():
        return "", "no limit applies"
    worst = result.isel(result.limit_ratio.argmax(...))
    name = str(worst["limit"].item())
    return name, f"{name} governs, at {worst.limit_ratio.item():.3f} of its limit in {worst.limit_place.item()}"


def _add_sizes(result: xr.Dataset, resizer: Resizer, search: Lightest, uniform: Choice | None) -> None:
    best, model = search.best, resizer.model
    storeys = result.storey.values.tolist() if "storey" in result.dims else [1]
    number = {storey: k for group, k in zip(resizer.groups, best, strict=True) for storey in group}
    sizes = [resizer.sizes[number[storey]] if storey in number else np.nan for storey in storeys]
    counts = [list(resizer.storey_of.values()).count(storey) for storey in storeys]
    units, what = resizer.units, "area" if resizer.key == "section" else resizer.key.replace("_", " ")
    rows: list[tuple[str, Any, str, str]] = [
        ("brace_size", sizes, units, f"{what} of each sized brace; 0 is no brace"),
        ("brace_count", counts, "1", "places for sized braces in the storey"),
        ("total_size", search.total(best), units, f"{what}, summed over the braces"),
        ("uniform_size", resizer.sizes[uniform[0]] if uniform else np.nan, units, f"least {what} for all storeys"),
        ("uniform_total_size", search.total(uniform) if uniform else np.nan, units, "that, summed over the braces"),
        ("feasible", search.passes(best), "1", "whether the sizes meet the limits; if not, they are the closest"),
        ("designs_tried", len(search.judged), "1", "sets of sizes that were run"),
    ]
    if resizer.key == "section":
        names = [str(resizer.values[number[s]] or "") if s in number else "" for s in storeys]
        rows.append(("brace_section", names, "1", "section of each sized brace"))
    for name, values, units, meaning in rows:
        result[name] = ("storey",) * np.ndim(values), values, attributes(model, Variable((), units, meaning))
    result.attrs["size_path"] = f"{resizer.table}.{resizer.name}.{resizer.key}"
    result.attrs["governing_limit"], result.attrs["governing"] = _governing(result)


def size(
    study: str | Path,
    output: str | Path | None = None,
    *,
    result_file: str | Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    store: str | Path | bool = True,
    fresh: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> xr.Dataset:
    """Size the braces that the study's `[size]` names. The other arguments are those of `run_study`.

    The result is the study of the sized frame, with `brace_size` and `feasible`, and the sized model as its attribute
    `model`. That is written to `output` if it meets the limits; the result is saved as `result_file`.
    """
    plan = make_plan(study)
    resizer = _resizer(plan)
    if output and Path(output).suffix.lower() == ".nc":
        raise InputError(f"{output}: the output is a model file, such as sized.toml; --result saves the Dataset")
    if result_file:
        plan.check_output(Path(result_file))
        if output and Path(result_file).resolve() == Path(output).resolve():
            raise InputError(f"{output}: is named for both the model and the result; give two names")
    folder = store_folder(plan, output, store)
    with Runner(folder, workers=workers, scheduler=scheduler, fresh=fresh, progress=progress) as runner:
        search = Lightest(resizer.sizes, resizer.counts, _Judge(plan, resizer, runner))
        uniform = search.uniform()
        model = resizer.sized(search.search())
        plan = replace(plan, model=model, designs=[check_design(model, plan.suite)])
        runner.runs_left = runner.cost_left = 0.0
        result = run_grid(plan, runner)
    add_records(result, plan)
    result = label(result, plan, [])
    _add_sizes(result, resizer, search, uniform)
    result.encoding |= {"runs_done": runner.done, "runs_reused": runner.reused}
    if not result.feasible:
        note = f"no sizes were found in the range that meet the limits; with the closest, {result.attrs['governing']}"
        result.attrs["warnings"] = "\n".join([*result.attrs["warnings"].splitlines(), note])
        warnings.warn(note, QuakeWarning, stacklevel=2)
    elif output:
        with replacing(Path(output)) as temporary:
            temporary.write_text(f"# Sized by `quake size`.\n{model.text}", encoding="utf-8")
    if result_file:
        save_result(result, result_file)
    return result
