"""garmin convert: between file formats, with no unit."""

import logging
from collections.abc import Iterator
from pathlib import Path

import click

from garmin import Collection, FileError, Message
from garmin.edit import Edits
from garmin.edit.merging import merge_all
from garmin.formats.writing.reduction import described_by
from garmin.messages.words import counted
from garmin.storage import was_written

from ..options.common import kinds_option, verbosity_options
from ..options.edits import edit_options
from ..options.input import Reader, input_options
from ..options.output import Output, merge_option, output_options
from ..terminal.console import tell, warn
from ..terminal.notices import notices

log = logging.getLogger("garmin")


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@output_options
@merge_option
@input_options
@kinds_option()
@edit_options
@verbosity_options
def command(
    files: tuple[str, ...], output: Output, merge: bool, reader: Reader, only: tuple[str, ...], edits: Edits
) -> None:
    """Convert files to another format, or join them into one.

    Input is recognised by its content and output by its suffix; - is standard input or output. Whatever the output
    format cannot hold is counted in a notice. With a folder as output and --to, each activity and track gets a file.
    With --merge, a folder as input stands for all the backups in it.
    """
    output.check_any(merge=merge)
    if merge and not (edits or only or output.is_folder):
        output.merge(_each_input(files, reader))
        return
    collection = merge_all(Collection(), _each_input(files, reader)) if merge else _joined(files, reader)
    if only:
        collection, whole = collection.only(only), collection
        if not collection:
            raise click.ClickException(f"The input has no {' or '.join(only)}; it holds {whole.summary()}.")
    collection = edits.apply(collection)
    if output.is_folder:
        if not (written := output.write_each(collection)):
            raise click.ClickException(
                f"A folder takes activities and tracks, and the input holds {collection.summary()}."
            )
        tell(f"Converted to {counted(len(written), 'file')} in {output} ({output.file.row.title}).")
    elif merge:
        output.merge([collection])
    else:
        # An input that was taken only in part, or edited, is not superseded by what is made of it.
        is_poorer = collection and output.is_among(files) and (only or edits or notices().any_given)
        if was_written(output.file.write(collection, keep_as=output.output_path if is_poorer else None)):
            tell(f"Converted {collection.summary()} to {output} ({output.file.row.title}).")


def _joined(files: tuple[str, ...], reader: Reader) -> Collection:
    collection = Collection()
    for path in files:
        part = reader.read(path)
        if described_by(part) & (collection.extras or {}).keys():
            warn(f"Notice: {path}: left out its metadata, since a joined file has that of the first.")
        collection += part
    return collection


def _each_input(files: tuple[str, ...], reader: Reader) -> Iterator[Collection]:
    """One at a time, since a year of backups may not fit in memory."""
    for path in files:
        if path != "-" and Path(path).is_dir():
            yield from _backups_in(Path(path), reader)
        else:
            yield reader.read(path)


def _backups_in(folder: Path, reader: Reader) -> Iterator[Collection]:
    """Their names put each unit's in the order of time."""
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".zip" and not path.name.startswith("."))
    damaged = 0
    for path in paths:
        try:
            yield reader.read(str(path))
        except FileError as error:
            damaged += 1
            log.warning(Message(error, " It is passed over.", partial=True))
    if damaged == len(paths):
        raise FileError(f"The folder {folder} holds no sound backup. To merge other files, name each of them.")
