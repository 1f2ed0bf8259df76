"""Shell completion. Click completes commands, flags and choices; this adds files, ports and kinds.

A parameter is known by its placeholder in the help, so a new command needs nothing here. No port is opened.
"""

import click
from click.shell_completion import BashComplete, CompletionItem, add_completion_class

from garmin import KINDS

_FILE_WORDS = ("FILE", "ARCHIVE", "PICTURE", "CAPTURE", "OLD", "NEW", "REF")


class _Files(click.types.StringParamType):
    def __init__(self, kind: str) -> None:
        self._kind = kind

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[CompletionItem]:
        return [CompletionItem(incomplete, type=self._kind)]


class _Kinds(click.types.StringParamType):
    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[CompletionItem]:
        return [CompletionItem(kind) for kind in KINDS if kind.startswith(incomplete.lower())]


class _Ports(click.types.StringParamType):
    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[CompletionItem]:
        from garmin.ports import system
        from garmin.simulator.profiles import PROFILES

        # The simulated models would bury the real ports, so they come only once they are asked for.
        simulated = [f"sim://{model}" for model in PROFILES] if incomplete else []
        names = dict.fromkeys([*(port.name for port in system.list_ports()), "usb:", *simulated])
        found = [CompletionItem(name) for name in names if name.startswith(incomplete)]
        return found or [CompletionItem(incomplete, type="file")]  # A device or a mounted unit's folder.


def add_to(command: click.Command) -> None:
    for parameter in command.params:
        placeholder = (parameter.metavar or "").strip("[].")
        if isinstance(parameter, click.Argument):
            placeholder = placeholder or str(parameter.name).upper()
        if parameter.type is click.STRING and (completing := _type_for(placeholder)):
            parameter.type = completing
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            add_to(subcommand)


def _type_for(placeholder: str) -> click.types.StringParamType | None:
    if placeholder.startswith(_FILE_WORDS):
        return _Files("file")
    return {"FOLDER": _Files("dir"), "PORT": _Ports(), "KIND": _Kinds()}.get(placeholder)


class _Bash(BashComplete):
    """Bash ends a word at a colon, so sim://etrex comes as three words, and only the last is replaced."""

    _before_colon = ""

    def get_completion_args(self) -> tuple[list[str], str]:
        earlier, incomplete = super().get_completion_args()
        words: list[str] = []
        for word in [*earlier, incomplete]:
            if words and (word == ":" or (words[-1].endswith(":") and word.startswith("/"))):
                words[-1] += word
            else:
                words.append(word)
        self._before_colon = words[-1][: words[-1].rfind(":") + 1] if words[-1] != incomplete else ""
        return words[:-1], words[-1]

    def format_completion(self, item: CompletionItem) -> str:
        return super().format_completion(CompletionItem(item.value.removeprefix(self._before_colon), item.type))


def register_bash() -> None:
    add_completion_class(_Bash)
