"""What becomes of a study's settings when its data change, and what the user is told about it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from srm_widgets._text import listed
from srm_widgets.data import clock
from srm_widgets.data.base import details_of, labelled, origin_of
from srm_widgets.data.continuation import Difference, continues, difference, is_older, observed, offset
from srm_widgets.data.records import Record
from srm_widgets.data.titles import title
from srm_widgets.forecasting.criterion import Criterion, check_against
from srm_widgets.study.narrowing import checked_range, in_words, is_in
from srm_widgets.study.plan import EffortQuestions
from srm_widgets.study.targets import Targets

if TYPE_CHECKING:
    from srm_widgets.reading.provenance import Provenance

AFRESH: Mapping[str, Any] = {
    **dict.fromkeys(["range", "release", "part", "predecessors", "mission", "worst_case"]),
    "targets": Targets(),
    "plan": EffortQuestions(),
    "criteria": (),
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


def is_reread(old: Record, new: Record) -> bool:
    """Whether both are of the very same table."""
    before, now = source_of(old), source_of(new)
    return bool(before and now and (before.digest, old.name) == (now.digest, new.name))


def started_afresh(old: Record, new: Record, settings: Mapping[str, Any]) -> list[str]:
    """The remark on unrelated data. There is none if nothing is lost, as between two bundled data sets."""
    source, now = source_of(old), source_of(new)
    lost = ["filter"] * bool(source and source.filter_in_words and not (now and now.filter_in_words))
    lost += [name.replace("_", " ") for name, value in settings.items() if value and name != "waiting"]
    if not (lost or source):
        return []
    without = f", without its {listed(lost)}" if lost else ""
    cause = "The unit has changed" if is_reread(old, new) else f"These data do not continue {name_of(old)}"
    return [f"{cause}, so the study starts afresh{without}."]


def news(old: Record, new: Record) -> tuple[Difference | None, list[str]]:
    """What another issue of a project's data has brought. The same source, read another way, brings nothing."""
    before, now = source_of(old), source_of(new)
    if now is None or (before.digest == now.digest if before else observed(old) == observed(new)):
        return None, []
    found = difference(old, new)
    remarks = [f"{new.name or 'The newer data'}: {found}."]
    if before and (dropped := before.filters.keys() - now.filters.keys()):
        remarks.append(f"The filter on {listed(sorted(dropped))} no longer applies.")
    if before and (forgotten := (before.options.statuses or {}).keys() - (now.options.statuses or {}).keys()):
        remarks.append(f"What was said of the status {listed(sorted(forgotten))} no longer applies.")
    if before and before.options.start is not None and now.options.start is None:
        remarks.append(f"Observation no longer starts at {before.options.start}.")
    if is_older(observed(old), observed(new)) and now.options.end is None:
        remarks.append(f"These data end at {clock.until(new, new.end)}, before the study's did. They may be older.")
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


def check_criterion(criterion: Criterion, data: Record | None) -> None:
    """Goes by the record as it would be saved, which does not know the classes of what it was cut from."""
    assert data is not None
    check_against(criterion, labelled(data, class_values={}))


def kept_criteria(criteria: tuple[Criterion, ...], data: Record) -> tuple[tuple[Criterion, ...], list[str]]:
    """Those that the new data can answer."""
    kept, remarks = [], []
    for each in criteria:
        try:
            check_criterion(each, data)
            kept.append(each)
        except ValueError as error:
            remarks.append(f"A criterion has been dropped. {error}")
    return tuple(kept), remarks
