"""garmin convert: between file formats, with no unit."""

import click

from garmin import KINDS, Collection
from garmin.formats.common.reduction import described_by
from garmin.messages.words import counted
from garmin.storage import was_written

from ..console import has_given_notices, tell, verbosity_options, warn
from ..output import Output, output_options
from ..reading import Reading, input_options


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@output_options
@input_options
@click.option(
    "--only", type=click.Choice(KINDS), multiple=True, metavar="KIND", help="Take only this kind; may repeat."
)
@verbosity_options
def command(files: tuple[str, ...], output: Output, reading: Reading, only: tuple[str, ...]) -> None:
    """Convert files to another format, or join them into one.

    Input is recognised by its content and output by its suffix; - is standard input or output. Whatever the output
    format cannot hold is counted in a notice. With a folder as output and --to, each activity and track gets a file.
    """
    row = output.check_folder() if output.is_folder else output.check()
    collection = Collection()
    for path in files:
        part = reading.read(path)
        if described_by(part) & (collection.extras or {}).keys():
            warn(f"Notice: {path}: left out its metadata, since a joined file has that of the first.")
        collection += part
    if only:
        collection, whole = collection.only(only), collection
        if not collection:
            raise click.ClickException(f"The input has no {' or '.join(only)}; it holds {whole.summary()}.")
    if not output.is_folder:
        # An input that was taken only in part is not superseded by what is made of it.
        is_poorer = collection and output.is_among(files) and (only or has_given_notices())
        if was_written(output.write(collection, keep_as=output.output_path if is_poorer else None)):
            tell(f"Converted {collection.summary()} to {output} ({row.title}).")
    elif written := output.write_each(collection):
        tell(f"Converted to {counted(len(written), 'file')} in {output} ({row.title}).")
    else:
        raise click.ClickException(f"A folder takes activities and tracks, and the input holds {collection.summary()}.")
