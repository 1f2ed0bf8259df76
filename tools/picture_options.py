"""What the commands for screenshots and icons share."""

import click

mirror_option = click.option(
    "--mirror", is_flag=True, help="Swap left and right, for a model whose pictures come out mirrored."
)
