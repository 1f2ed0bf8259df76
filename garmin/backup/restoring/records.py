"""A restore onto a unit that speaks the protocol."""

import logging
from collections.abc import Callable
from pathlib import Path

from ...errors import DataError, LinkError, PortError, UnsupportedError, UploadError
from ...link.exchange import Exchange, computed
from ...messages import Message
from ...messages.words import counted
from ...model import Icon
from ...protocols.session import Progress, Session
from ...protocols.undocumented import custom_icons, maps
from ...upload.plan import Plan
from ...upload.sendable import own_is_kept
from ...upload.sending import carry_out
from ..archive.records import Archive
from ..results import Restoration
from .planning import RestoreOptions, make_plan

log = logging.getLogger(__name__)


def restore_records(
    session: Session,
    archive: Archive,
    unit: Archive,
    options: RestoreOptions,
    save_unit: Callable[[], Path | None],
    progress: Progress | None,
) -> Exchange[Restoration]:
    """`unit` is a backup of the unit as it is now, which `save_unit` saves if anything is to change."""
    plan = yield from computed(make_plan, archive, unit, options)
    icons = yield from _checked_icons(session, plan, _lacking_icons(plan, archive, unit, options))
    result = Restoration(plan.report, converted=not plan.options.exact, icons=[icon.number for icon in icons])
    result.map = options.maps and not (unit.map or b"").startswith(archive.map or b"")
    if not options.dry_run and (plan.items or icons or result.map):
        result.saved = yield from computed(save_unit)
    way_back = f"Restore again to send the rest. What the unit held before is in {result.saved}."
    try:
        yield from carry_out(session, plan, progress)
        if icons and not options.dry_run:
            yield from custom_icons.put_icons(session, icons, progress=progress)
        if result.map and not options.dry_run:
            yield from maps.put_map(session, archive.map or b"", progress=progress)
    except (LinkError, PortError) as error:
        raise UploadError(Message(error, f" {way_back}")) from error
    except BaseException:
        if result.saved:
            log.warning("The restore stopped midway. %s", way_back)
        raise
    return result


def check_map(session: Session, archive: Archive) -> Exchange[None]:
    """Fail if the unit would not take the archive's map."""
    if not archive.map:
        raise UnsupportedError("The maps of a unit that appears as a drive go only onto another such unit.")
    yield from maps.put_map(session, archive.map, dry_run=True)


def _lacking_icons(plan: Plan, archive: Archive, unit: Archive, options: RestoreOptions) -> list[Icon]:
    held = {icon.number: icon.image for icon in unit.icons}
    icons = [icon for icon in archive.icons if options.include("icons") and icon.image != held.get(icon.number)]
    if not icons or (held and options.replaces("icons", unit)):
        return icons
    many = counted(len(icons), "icon")
    if held:
        plan.note("icons", "", "kept", f"it differs in {many}, and ", own_is_kept("icons", plan.options).detail)
    else:
        plan.note("icons", "", "altered", f"{many} left out: they go only by USB, to a unit known to take them")
    return []


def _checked_icons(session: Session, plan: Plan, icons: list[Icon]) -> Exchange[list[Icon]]:
    """The icons, or none if the unit would not take them."""
    try:
        if icons and (changes := (yield from custom_icons.put_icons(session, icons, dry_run=True))):
            plan.note("icons", "", "altered", f"the unit's palette lacks {counted(len(changes), 'colour')}")
    except (DataError, UnsupportedError) as error:
        plan.note("icons", "", "omitted", str(error).rstrip("."))
        return []
    return icons
