"""Every row that is counted is a failure, and every row that is not counted is other work."""

from collections.abc import Iterable

from srm_widgets._text import listed
from srm_widgets.data.checks import first
from srm_widgets.reading.cells import calendar_names, headers, words
from srm_widgets.reading.cells.content import folded
from srm_widgets.reading.columns.evidence import MARKS, Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.question import Answer, Question, some
from srm_widgets.reading.records import issue_types
from srm_widgets.reading.records.issue_types import FEW, Sifted, defect_words, work_words


def defects_are_told_apart(values: Values, roles: Roles, sifted: Sifted) -> None:
    """In a list of issues, something must say which are defects, unless nothing could say otherwise."""
    own = [name for name in sifted.where if headers.meaning(name) != "severity"]
    if own:
        _check_filter(values, sifted, own[0])
    filters = values.filters()
    named, unknown = values.headed("type", "labels"), issue_types.few_words(values)
    if own or filters.keys() & named or any(filters.get(name) is not None for name in unknown):
        return
    of_defects = issue_types.names_defects(values, "id", "number", "date", "created", "other")
    of_defects |= bool(values.headed("severity")) or headers.has_idea(roles["dates"], "found")
    # A header such as "Defect impact" sorts the defects themselves, and a tracker's own export names its types.
    unknown = [name for name in unknown if not (words.mentions(name, "defect") or values.table.stock.tracker)]
    doubts = {}
    for header in [name for name in named or unknown if name not in (*filters, *roles.values())]:
        present, meaning = list(values.tags(header, of_all=True).counts()), headers.meaning(header)
        if work := _other_work(header, present):
            raise _which(
                values, header, f"No value under {header} is 'Bug' or 'Defect', and some are {some(work, 3)}.", work
            )
        if not of_defects and meaning in ("type", "category", None) and _may_be_types(present):
            doubts[header] = _which(values, header, _sorts(header, filter(None, present)), [])
            # Where the reader knows the table's language, it would know a header or a value that told of types.
            is_all_there_is = len(values.table.columns) == 2
            if meaning == "type" or defect_words(present) or is_all_there_is or not headers.meaning(roles["dates"]):
                raise doubts[header]
    # A warning is saved with the record, so it does not quote the values, which may be people's names.
    for header, doubt in list(doubts.items())[:1]:
        sorts = f"Column {headers.cited(header)} sorts the rows into a few groups. All of them are counted as failures."
        values.warn(sorts, *doubt.answers[::-1][:4])


def all_are_failures(values: Values, roles: Roles) -> None:
    """Beside failure times, a column of words may mark some rows as other work, or as times at which nothing failed."""
    for header in values.headed("type") + issue_types.few_words(values):
        if header not in (*values.filters(), *roles.values()):
            present = list(values.tags(header).counts())
            others = [name for name in present if words.says(name, "work", "marker")]
            if (others and len(others) < len(present)) or headers.meaning(header) == "indicator":
                raise _which(values, header, _sorts(header, present), others)


def none_passed(values: Values, roles: Roles) -> None:
    """A log of test runs has a row for those that passed too."""
    for header in values.headed("status", "indicator", "counts", None):
        if header in (*values.filters(), *roles.values()) or len(set(values.table.sample(header))) > FEW:
            continue
        present = list(values.tags(header).counts())
        passed = [name for name in present if words.says(name, "passed")]
        flag = headers.meaning(header) in ("indicator", "counts") or words.mentions(headers.words(header), "defect")
        if flag and all(folded(name) in MARKS for name in present):
            passed = [name for name in present if MARKS[folded(name)] == (headers.words(header) == "censored")]
        if 0 < len(passed) < len(present) and not values.given("counts") and not values.given("indicator"):
            raise _which(values, header, _sorts(header, present), passed)


def _check_filter(values: Values, sifted: Sifted, header: str) -> None:
    table, tags, good = values.whole_table, values.tags(header, of_all=True), sifted.where[header]
    if (index := first(sifted.undecided)) is not None:
        blank = issue_types.blanks(tags.counts())
        answers = [
            (f"count those {sifted.undecided.sum():,}", values.options.with_where(header, good + blank)),
            (f"count only {some(good, 3)}", values.options.with_where(header, good)),
        ]
        cause = f"{table.place(header)(index)} has no type."
        raise Question(cause, "Are the issues with none defects?", answers, row=table.rows[index])
    left_out = sifted.issues & ~sifted.kept
    if 2 * left_out.sum() > sifted.issues.sum():
        values.warn(
            f"Most of the issues, {left_out.sum():,} of {sifted.issues.sum():,}, are left out: only those with "
            f"{listed(good[:4], 'or')} under {listed(sifted.where, 'or')} count. Check that no others are defects."
        )
    if headers.meaning(header) != "labels":
        dropped = [name for name in tags.take(left_out).counts() if name]
        if unknown := [name for name in dropped if not words.mentions(name, "work", "test")]:
            rows = table.named(table.rows[left_out & tags.having(unknown)])
            values.warn(f"{header} is {some(unknown)} in {rows}. That is not counted, but it may be a kind of defect.")


def _other_work(header: str, present: list[str]) -> list[str]:
    """Under a header that does not say "type", "Feature toggle" may be a component, so the word must stand alone."""
    if headers.meaning(header) in ("type", "labels"):
        return [] if defect_words(present) else work_words(present)
    return [name for name in present if words.says(name, "work")]


def _may_be_types(present: Iterable[str]) -> bool:
    """As against statuses, yes and no, codes with digits, weekdays, and words that all mean a failure."""
    names = [name for name in present if name]
    known = [
        name
        for name in names
        if folded(name) in MARKS
        or words.says(name, "open", "closed", "done", "dismissed")
        or any(map(str.isdigit, name))
    ]
    if all(map(calendar_names.is_weekday, names)):
        return False
    return len(names) > 1 and 2 * len(known) <= len(names) > len(defect_words(names, "failure"))


def _sorts(header: str, present: Iterable[str]) -> str:
    return f"Column {headers.cited(header)} sorts the rows into {some(present)}."


def _which(values: Values, header: str, doubt: str, work: list[str]) -> Question:
    present = list(values.tags(header, of_all=True).counts())
    rest = [name for name in present if name and name not in work]
    choices = [rest] * bool(work and 1 < len(rest) <= 10 * FEW) + [[name] for name in rest[:FEW]]
    # Where some of the values speak of defects and others do not, any other choice makes no sense.
    is_plain = 0 < len(defects := defect_words(rest)) < len(rest)
    answers: list[Answer] = [
        (f"only {some(names, 4)}", values.options.with_where(header, names))
        for names in ([defects] if is_plain else choices)
    ]
    answers += [("all of them", values.options.with_where(header, None))] * (not is_plain)
    return Question(doubt, "Which rows are failures?", answers)
