"""The library's remedies, worded as the command's flags."""

from garmin import Message, Remedy

# Where a flag is not its keyword with dashes.
_FLAGS = {
    ("connect", "port"): "-p",
    ("set_clock", ""): "`garmin clock --set`",
    ("read", "format"): "--from",
    ("read", "encoding"): "--file-encoding",
    ("write", "format"): "--to",
    ("write_references", "file"): "-o",
    ("from_collection", "road_map"): "--map",
    ("from_collection", "areas"): "--area",
}


def with_flags(text: str) -> str:
    return text.worded(as_flag) if isinstance(text, Message) else text


def as_flag(remedy: Remedy) -> str:
    flag = _FLAGS.get((remedy.call, remedy.keyword), f"--{remedy.keyword.replace('_', '-')}")
    match remedy.value:
        case None | True:
            return flag
        case False:
            return f"--no-{flag.removeprefix('--')}"
        case tuple(values):
            return f"{flag} {','.join(values)}"
        case str(text) if " " in text:
            return f'{flag} "{text}"'
        case value:
            return f"{flag} {value}"
