"""The report of an upload or a restore, as the commands print it."""

import click

from garmin import Report

from .console import one_line, show, tell, warn


def show_report(report: Report, summary: str) -> None:
    """The report of a dry run is the command's result, and so goes to standard output."""
    verbose = click.get_current_context().meta.get("verbose")
    lines = list(map(str, report.notes)) if verbose else report.lines()
    for line in lines:
        (show if report.dry_run else warn)(one_line(line))
    if len(lines) < len(report.notes):
        tell(f"-v lists all {len(report.notes)} notes.")
    (show if report.dry_run else tell)(summary)
