"""garmin convert: between file formats, with no unit."""

import click

from garmin import Collection
from garmin.edit import Edits
from garmin.edit.merging import merge_all
from garmin.messages.words import counted

from ..options.common import kinds_option, verbosity_options
from ..options.edits import edit_options
from ..options.input import Reader, input_options
from ..options.output import Output, merge_option, output_options
from ..terminal.console import tell
from ..terminal.notices import notices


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
    output.check_file_or_folder(merge=merge)
    if merge and not (edits or only or output.is_folder):
        output.merge(reader.read_each(files))
        return
    collection = merge_all(Collection(), reader.read_each(files)) if merge else reader.read_joined(files)
    if only:
        if not collection.only(only):
            raise click.ClickException(f"The input has no {' or '.join(only)}; it holds {collection.summary()}.")
        collection = collection.only(only)
    collection = edits.apply(collection)
    if output.is_folder:
        if not (filed := output.write_each(collection)):
            raise click.ClickException(
                f"A folder takes activities and tracks, and the input holds {collection.summary()}."
            )
        tell(f"Converted to {counted(len(filed), 'file')} in {output} ({output.file.row.title}).")
    elif merge:
        output.merge([collection])
    else:
        # An input that was taken only in part, or edited, is not superseded by what is made of it.
        is_poorer = collection and output.is_among(files) and (only or edits or notices().given)
        if written := output.write(collection, keep_as=output.output_path if is_poorer else None):
            tell(f"Converted {written} to {output} ({output.file.row.title}).")
