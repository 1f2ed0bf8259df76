"""The rule: no file is lost unless the new one supersedes it.

- A file of the same kind is replaced, with a notice if the new one lacks a kind of data that it had.
- An empty result never replaces data.
- A backup, an input, a log that is being written and a read-only file are refused.
- A file of another kind is set aside under a numbered name.
"""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypedDict, Unpack

from ..errors import FileError
from ..messages import Message
from ..messages.words import listed
from .atomic import Draft, reporting
from .kinds import BACKUP, SOME_DATA, FileKind
from .locks import is_locked
from .names import FilePath, check_links, free_name, has_content, is_device, real

log = logging.getLogger(__name__)

_ANY_WRITE_BIT = 0o222


class NotReplaced(Message):
    """The notice that an empty result was not written."""


def was_written(notices: Iterable[str]) -> bool:
    return not any(isinstance(notice, NotReplaced) for notice in notices)


class Options(TypedDict, total=False):
    inputs: Iterable[FilePath]  # Files that are refused even if they are of the same kind.
    refuse_others: bool  # Refuse a file of another kind instead of setting it aside.
    keep_as: FilePath | None  # Whatever is there, even a backup, is set aside under this name or a numbered one.
    empty: bool  # The result holds no data, whatever a survey of it would say.
    incidental: Iterable[str]  # Kinds of data that came unasked. With only these, a result counts as empty.
    like: FilePath | None  # The file whose mode and owner the new one gets, if not the one that it replaces.
    # By suffix, the files that share the fate of this one, or None for a stale index. The block may add some.
    sidecars: Mapping[str, bytes | None]
    notify: Callable[[Message], object]  # Takes the notices in place of the log.


@contextmanager
def writing(path: FilePath, kind: FileKind, **options: Unpack[Options]) -> Iterator[BinaryIO]:
    """A stream whose content becomes the file, as far as the rule allows, if the block ends without an error."""
    check(path, kind, **options)
    with reporting(f"write {path}"), ExitStack() as stack:
        if is_device(path):
            yield stack.enter_context(Path(path).open("wb"))
            return
        drafts = [stack.enter_context(Draft(real(path), options.get("like")))]
        yield drafts[0].stream
        sidecars = {Path(path).with_suffix(suffix): content for suffix, content in options.get("sidecars", {}).items()}
        for sidecar, content in sidecars.items():
            check_writable(sidecar)
            if content is not None:
                drafts.append(stack.enter_context(Draft(real(sidecar), options.get("like"))))
                drafts[-1].stream.write(content)
        for draft in drafts:
            draft.finish()
        check(path, kind, **options)  # A transfer takes minutes, in which another file may have come.
        notices = _commit(path, drafts, kind, options)
        for sidecar, content in sidecars.items():
            if content is None and was_written(notices):
                sidecar.unlink(missing_ok=True)
    for notice in notices:
        options.get("notify", log.warning)(notice)


def write_bytes(path: FilePath, content: bytes, kind: FileKind, **options: Unpack[Options]) -> None:
    with writing(path, kind, **options) as stream:
        stream.write(content)


def check_writable(path: FilePath) -> None:
    """Fail if no file can be written here, whatever its kind."""
    with reporting(f"write {path}"):
        if obstacle := _obstacle(Path(path)):
            raise FileError(f"Cannot write {path}: {obstacle}.")


def check_folder(folder: FilePath) -> None:
    """Fail if this folder can neither be written in nor made."""
    with reporting(f"write in {folder}"):
        check_links(folder)
        nearest = next(path for path in (real(folder), *real(folder).parents) if path.exists())
        if not nearest.is_dir():
            raise FileError(f"Cannot write in {folder}: it is a file, not a folder.")
        if not _may_write(nearest):
            raise FileError(f"Cannot write in {folder}: permission denied.")


def _obstacle(path: Path) -> str:
    check_links(path)
    if is_device(path):
        return "" if _may_write(path) else "permission denied"
    target = real(path)
    if target.is_dir():
        return "it is a folder"
    if not target.parent.is_dir():
        return f"the folder {target.parent} does not exist"
    if target.exists() and not _may_write(target):
        return "permission denied, as the file is read-only"
    if not _may_write(target.parent):
        return f"permission denied in the folder {target.parent}"
    if is_locked(target):
        return "it is in use, as another run is logging to it. Stop that run or choose another name"
    return ""


def _may_write(path: Path) -> bool:
    """The system lets root write anything, but a file that nobody may write is meant to stay."""
    protected = path.is_file() and not path.stat().st_mode & _ANY_WRITE_BIT
    return not protected and os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids)


def check(path: FilePath, kind: FileKind, **options: Unpack[Options]) -> None:
    """Fail now, before long work, if `writing` would refuse after it."""
    check_writable(path)
    if not has_content(target := real(path)):
        return
    if any(Path(other).exists() and target.samefile(other) for other in options.get("inputs", ())):
        raise FileError(f"{path} is being read, so it cannot also be written. Choose another name.")
    if options.get("keep_as"):
        return
    if options.get("refuse_others") and _survey(target, kind) is None:
        raise FileError(f"{path} exists and is no {kind.title}. Choose another name.")
    if kind is not BACKUP and _survey(target, BACKUP):
        raise FileError(f"{path} is a backup, which no other format holds whole. Choose another name.")


def _commit(path: FilePath, drafts: list[Draft], kind: FileKind, options: Options) -> list[Message]:
    """Apply the rule to the finished drafts of a file and its sidecars. Returns the notices."""
    main = drafts[0]
    if not has_content(main.target):  # A sidecar may be there all the same.
        return _set_aside(drafts, main.target, f"belonged to no {kind.title}, and ")
    if keep_as := options.get("keep_as"):
        return _set_aside(drafts, Path(keep_as), "")
    had = _survey(main.target, kind)
    has = set() if options.get("empty") else _survey(main.path, kind)
    if has is not None and _is_empty_beside(has, had, set(options.get("incidental", ()))):
        return [NotReplaced(f"{path} stays as it was: it holds data, and the result is empty.", partial=True)]
    if had is None:
        return _set_aside(drafts, main.target, f"was no {kind.title}, and ")
    for draft in reversed(drafts):
        draft.commit()
    if has is not None and (lacking := had - has - {SOME_DATA}):
        return [Message(f"The earlier {path} had {listed(sorted(lacking))}; the new one has none.")]
    return []


def _is_empty_beside(has: set[str], had: set[str] | None, incidental: set[str]) -> bool:
    """Whether the new file is empty, or as good as empty, while the old one is not."""
    if had is None:  # A file of another kind.
        had = {SOME_DATA}
    if not has:
        return bool(had)
    return has <= incidental and not had <= incidental


def _set_aside(drafts: list[Draft], wanted: Path, reason: str) -> list[Message]:
    """Commit, and keep the old files. Sidecars get the same number as their file, so that they still open together."""
    aside, notices = free_name(real(wanted)), []
    for draft in reversed(drafts):
        name = aside if draft is drafts[0] else aside.with_suffix(draft.target.suffix)
        if moved := draft.commit(name if has_content(draft.target) else None):
            notices.append(Message(f"The earlier {_short(draft.target)} {reason}is kept as {_short(moved)}."))
    return notices


def _short(path: Path) -> Path:
    with suppress(ValueError, OSError):
        return path.relative_to(Path.cwd())
    return path


def _survey(path: Path, kind: FileKind) -> set[str] | None:
    try:
        with path.open("rb") as file:
            return kind.survey(file)
    except OSError:  # What cannot be read may be anything.
        return None
