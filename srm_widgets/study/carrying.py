"""What becomes of a study's settings when its data change, and what the user is told about it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from srm_widgets._text import listed
from srm_widgets.data import clock
from srm_widgets.data.base import details_of, origin_of
from srm_widgets.data.continuation import Difference, continues, difference, observed, offset
from srm_widgets.data.records import Record
from srm_widgets.data.titles import title
from srm_widgets.study.narrowing import checked_range, in_words, is_in
from srm_widgets.study.plan import EffortQuestions
from srm_widgets.study.targets import Targets

if TYPE_CHECKING:
    from srm_widgets.reading.provenance import Provenance

AFRESH: Mapping[str, Any] = {
    **dict.fromkeys(["range", "release", "part", "mission", "worst_case"]),
    "targets": Targets(),
    "plan": EffortQuestions(),
    "subsets": False,
    "inputs": {},
    "waiting": {},
}
"""The settings that belong to one project, as they are at its start."""


def source_of(data: Record | None) -> "Provenance | None":
    """Where and how the record was read, if it is still as it was read or has only been converted."""
    return origin_of(observed(data)).read_from if data else None


def name_of(data: Record) -> str:
    return title(data.name) or "the unnamed record"


def started_afresh(old: Record, new: Record, settings: Mapping[str, Any]) -> list[str]:
    """The remark on unrelated data. There is none if nothing is lost, as between two bundled data sets."""
    source = source_of(old)
    lost = ["filter"] * bool(source and source.filters)
    lost += [name.replace("_", " ") for name, value in settings.items() if value and name != "waiting"]
    if not (lost or source):
        return []
    without = f", without its {listed(lost)}" if lost else ""
    return [f"These data do not continue {name_of(old)}, so the study starts afresh{without}."]


def news(old: Record, new: Record) -> tuple[Difference | None, list[str]]:
    """What another issue of a project's data has brought. The same source, read another way, brings nothing."""
    before, now = source_of(old), source_of(new)
    if now is None or (before.digest == now.digest if before else observed(old) == observed(new)):
        return None, []
    found = difference(old, new)
    remarks = [f"{new.name or 'The newer data'}: {found}."]
    if before and (dropped := before.filters.keys() - now.filters.keys()):
        remarks.append(f"The filter on {listed(sorted(dropped))} no longer applies.")
    if before is None and not now.filters:
        remarks.append("The study did not know how its data had been read, so no filter is applied.")
    carried = {each.partition(" (")[0] for each in details_of(new).names()}
    if lost := [each for each in details_of(old).names() if each.partition(" (")[0] not in carried]:
        remarks.append(f"The data no longer have {listed(lost)}.")
    return found, remarks


def kept_range(span: tuple[float, float], old: Record, new: Record) -> tuple[tuple[float, float] | None, list[str]]:
    """A range on the same project's new record. One that ran from the start, or to the end, still does."""
    shift = offset(old, new)
    wanted = (
        max(span[0] + shift, 0.0) if span[0] else 0.0,
        new.end if span[1] == old.end else min(span[1] + shift, new.end),
    )
    start, stop = (clock.cut_near(new, each) for each in wanted) if new.kind == "counts" else wanted
    restarted = origin_of(old).starts_late or origin_of(new).starts_late
    if start >= stop or (restarted and not continues(old, new)):
        return None, ["The range no longer fits these data, so the whole record is used."]
    moved = [f"The range has moved to the intervals' edges: {clock.span(new, start, stop)}."]
    return checked_range((start, stop), new), moved * ((start, stop) != wanted)


def kept_choices(
    chosen: Mapping[str, Any], waiting: Mapping[str, Any], data: Record
) -> tuple[dict[str, Any], list[str]]:
    """The release and the part. One that the data do not have waits, and is taken up again when they do."""
    kept: dict[str, Any] = {"waiting": {}}
    remarks = []
    for name, choice in chosen.items():
        wanted = choice or waiting.get(name)
        kept[name] = wanted if is_in(wanted, data) else None
        if wanted and not kept[name]:
            kept["waiting"][name] = wanted
        if choice and not kept[name]:
            remarks.append(f"{in_words(choice)} has no failures in these data, so it is set aside until it has some.")
        elif kept[name] and not choice:
            remarks.append(f"{in_words(wanted)} has failures again, so it is chosen again.")
    return kept, remarks
