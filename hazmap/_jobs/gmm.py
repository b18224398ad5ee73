"""Ground-motion models listed, evaluated and drawn."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hazmap import _checks
from hazmap._io.atomic import staged
from hazmap._jobs.gmm_options import GmmOptions
from hazmap._messages import HazmapError, note, warn
from hazmap._output.gmm_table import GmmCases, listing, write_table
from hazmap._output.stdout import standard_output
from hazmap._output.targets import PICTURES, STDOUT, check_outputs, file_paths
from hazmap.gmm import MODELS, get_model, warn_outside_range

_SHALLOWEST_SLAB = 40.0


def list_models() -> str:
    """The job of `hazmap gmm` with no name."""
    return listing([get_model(name) for name in MODELS])


def evaluate_models(
    names: Sequence[str],
    outputs: Sequence[str],
    overwrite: bool,
    **keywords: Any,
) -> None:
    """The job of `hazmap gmm NAME...`. With no outputs, the table goes to standard output."""
    names = [n for name in names for n in ([name] if Path(name).suffix else _checks.listed(name))]
    check_outputs(outputs, overwrite, inputs=names, extensions=(".csv", *PICTURES))
    cases = GmmOptions.of(keywords)
    models = tuple(dict.fromkeys(map(get_model, dict.fromkeys(names))))
    comparison = GmmCases(models, cases.imt, cases.mag, cases.distance, cases.vs30, cases.depth)
    _refuse_gaps(comparison)
    table = comparison.table()
    _warn_of_extrapolation(comparison)
    paths = file_paths(outputs)
    with staged(paths) as stand_ins:
        for stand_in in stand_ins:
            if stand_in.suffix.lower() in PICTURES:
                from hazmap._output.gmm_picture import write_picture

                write_picture(comparison, stand_in)
            else:
                with stand_in.open("w", encoding="utf-8", newline="") as stream:
                    write_table(table, stream)
    if STDOUT in outputs or not outputs:
        with standard_output() as stream:
            write_table(table, stream)
    if paths:
        note(f"Wrote {', '.join(map(str, paths))}.")


def _refuse_gaps(comparison: GmmCases) -> None:
    names = [model.name for model in comparison.models]
    for model in comparison.models:
        if names.count(model.name) > 1:
            raise HazmapError(f"Two different models are called {model.name}. Rename one file.")
        for imt in comparison.imts:
            model.check(imt)


def _warn_of_extrapolation(comparison: GmmCases) -> None:
    models, magnitudes, vs30s = comparison.models, comparison.magnitudes, comparison.vs30s
    warn_outside_range(
        models,
        (min(magnitudes), max(magnitudes)),
        max(comparison.distances),
        (min(vs30s), max(vs30s)),
    )
    for model in models:
        if model.region == "slab" and comparison.depth < _SHALLOWEST_SLAB:
            warn(
                f"{model.name} is for deep events, but the hypocentre is at "
                f"{comparison.depth:g} km. Give a depth such as --depth 80."
            )
        elif {"hypo_depth", "rhypo"} & set(model.needs):
            note(f"{model.name} takes the hypocentre at {comparison.depth:g} km (--depth).")
        if not model.uses_vs30:
            note(f"{model.name} knows nothing of soil, so Vs30 does not change it.")
        if not model.has_sigma:
            note(f"{model.name} has no standard deviation, so its sigma is written as 0.")
