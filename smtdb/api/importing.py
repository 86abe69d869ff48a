"""Loading other tools' files into a model."""

from os import PathLike
from typing import Any

from smtdb.progress import SILENT, Progress


def import_file(
    model: str | PathLike[str],
    path: str | PathLike[str],
    *,
    progress: Progress = SILENT,
    **options: Any,
) -> dict[str, Any]:
    """Add a file to the model, which is made if need be, and give the job's report.

    The file is a moses.ini with all that it names, or one phrase table, rule table, grammar or
    ARPA file. The options are those of `smtdb import`, as keywords.
    """
    from smtdb.training import import_job
    from smtdb.training.import_options import ImportOptions
    from smtdb.validation import from_keywords

    return import_job.run(model, path, from_keywords(ImportOptions, options), progress).report
