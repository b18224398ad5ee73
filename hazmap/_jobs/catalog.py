"""A catalog cleaned, summarized and drawn."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hazmap._catalog.dates import format_end, format_start
from hazmap._catalog.options import EventOptions, ReadOptions
from hazmap._catalog.reading.read import read_catalog
from hazmap._io.atomic import staged
from hazmap._jobs.keywords import CATALOG
from hazmap._messages import Messages, note, recording
from hazmap._output.catalog_summary import summary_of
from hazmap._output.catalog_table import print_table, write_table
from hazmap._output.targets import PICTURES, STDOUT, TABLES, check_outputs, file_paths
from hazmap._seismicity.survey import Survey, survey_catalog
from hazmap._version import __version__


@CATALOG.taken_by
def clean_catalog(
    catalogs: Sequence[Path], outputs: Sequence[str], overwrite: bool, **keywords: Any
) -> None:
    """The job of `hazmap catalog`. With no outputs, the summary is the result."""
    inputs = [*catalogs, keywords.get("completeness")]
    check_outputs(outputs, overwrite, inputs=inputs, extensions=(*TABLES, *PICTURES))
    with recording() as messages:
        options = EventOptions.of(keywords)
        catalog = read_catalog(list(catalogs), **ReadOptions.of(keywords).as_keywords())
        survey = survey_catalog(catalog, options)
        (note if outputs else print)(summary_of(survey))
    paths = file_paths(outputs)
    with staged(paths) as stand_ins:
        for stand_in, path in zip(stand_ins, paths, strict=True):
            if path.suffix.lower() in PICTURES:
                from hazmap._output.catalog_picture import write_picture

                write_picture(survey, stand_in)
            else:
                write_table(survey, _provenance(survey, messages), stand_in, older=path)
    if STDOUT in outputs:
        print_table(survey)
    if paths:
        note(f"Wrote {', '.join(map(str, paths))}.")


def _provenance(survey: Survey, messages: Messages) -> dict[str, Any]:
    options, events = survey.options, survey.events
    # Here the span is what was asked for: rows outside the table of completeness are kept.
    span = {
        "since": None if options.start is None else format_start(options.start),
        "until": None if options.end is None else format_end(options.end),
    }
    inputs = (*survey.catalog.sources, *(() if events is None else events.sources))
    return {
        "version": __version__,
        "job": "catalog",
        "settings": span | options.settings(None if events is None else events.completeness),
        "completeness": [] if events is None else events.completeness.to_records(),
        "inputs": [asdict(source) for source in inputs],
        "notes": messages.notes,
        "warnings": messages.warnings,
    }
