"""What the blocks of a map are called."""

from analysis.radio.types import Segment
from analysis.structure.types import Section
from player.jobs.radio import Broadcast
from player.text import readable
from player.ui.language import tr
from player.ui.messages import tr_message


def section_name(section: Section) -> str:
    if section.name:
        return readable(section.name if section.by_user else tr(section.name))
    name = (
        tr("Part {group}", group=section.group) if section.role == "other" else tr(section.role.capitalize())
    )
    return f"{name}?" if section.doubtful else name


def segment_name(broadcast: Broadcast, segment: Segment) -> str:
    """A song's own name is never translated."""
    name = broadcast.name_of(segment)
    return name if broadcast.named(segment) else tr_message(name)
