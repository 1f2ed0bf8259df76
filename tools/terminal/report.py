"""The report of an upload or a restore, as the commands print it."""

from garmin import Report

from .console import one_line, show, tell, verbosity, warn


def show_report(report: Report, summary: str) -> None:
    """The report of a dry run is the command's result, and so goes to standard output."""
    print_note, print_summary = (show, show) if report.dry_run else (warn, tell)
    lines = list(map(str, report.notes)) if verbosity() else report.lines()
    for line in lines:
        print_note(one_line(line))
    if len(lines) < len(report.notes):
        tell(f"-v lists all {len(report.notes)} notes.")
    print_summary(summary)
