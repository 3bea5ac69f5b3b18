"""One reading of a source, step by step. What each step found is kept, for the loader to show after a failure."""

from dataclasses import dataclass, field, replace

import numpy as np

from srm_widgets._cancel import checkpoint
from srm_widgets._numeric import Array
from srm_widgets._text import counted
from srm_widgets.data import speech
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.reading import tracing
from srm_widgets.reading.audit import answers
from srm_widgets.reading.audit.reading import Reading
from srm_widgets.reading.audit.rules import audit
from srm_widgets.reading.cells import headers
from srm_widgets.reading.columns import patterns, roles, series
from srm_widgets.reading.columns.evidence import OF_COUNTS, OF_TIMES
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import ROLES, Options, several
from srm_widgets.reading.question import Answer, Question, some
from srm_widgets.reading.records import counts, dated, detail_columns, issue_types, observation, times
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.records.statuses import Statuses
from srm_widgets.reading.sheets.grid import Table
from srm_widgets.reading.sheets.source import Source
from srm_widgets.reading.tables import inventory, side_by_side, stray_rows


@dataclass
class Attempt:
    """A source may also be a record, of which only the unit, the clock, the start and the end can be changed."""

    source: Source | Record
    options: Options = field(default_factory=Options)
    contents: inventory.Contents | None = None
    absent: dict[str, list[str]] = field(default_factory=dict)
    """Values that an earlier reading's filter keeps, and that this source does not have."""
    table: Table | None = None
    uses: dict[str, str] = field(default_factory=dict)
    """The role of each column that has one."""
    where: dict[str, list[str]] = field(default_factory=dict)
    """The filter that the reader chose for itself."""
    counted: Array | None = None
    """The rows that were not left out."""
    origin: float = 0
    efforts: list[str] = field(default_factory=list)
    offers: list[Answer] = field(default_factory=list)
    """Other readings, to which the record's warnings point."""
    statuses: Statuses | None = None
    record: Record | None = None

    def run(self) -> Record:
        """The record, or a DataError."""
        with np.errstate(all="ignore"):
            if isinstance(source := self.source, Record):
                self.record = self._adjusted(source)
                return self.record
            try:
                self.record = self._read(source)
            except Question as question:
                tables = [self.table] if self.table else self.contents.tables if self.contents else []
                if not 0 < sum(len(table) * len(table.columns) for table in tables) <= answers.MOST_CELLS:
                    raise

                def trial(options: Options, must_make_sense: bool) -> Record:
                    return self.again(options)._read(source, must_make_sense)  # noqa: SLF001 - another attempt

                raise answers.fair(question, self.options, trial) from None
        return self.record

    def again(self, options: Options) -> "Attempt":
        """A new attempt on the same source, which does not find the tables again unless it must."""
        same = all(
            getattr(options, name) == getattr(self.options, name) for name in ("encoding", "separator", "decimal")
        )
        return Attempt(self.source, options, self.contents if same else None, self.absent)

    def _read(self, source: Source, must_make_sense: bool = False) -> Record:
        options = self.options
        if source.download and options.end is None:
            options = replace(options, end=source.download.end_for(options.kind))
        self.contents = self.contents or inventory.contents(source, options)
        checkpoint()
        table = self.table = inventory.choose(self.contents, options.sheet)
        if options.skip:
            table = stray_rows.skipped(table, several(options.skip))
        if table.blanks:
            table = table.noting(f"empty {table.named(table.blanks)} passed over")
        side_by_side.check_even(table)
        values = Values(table, options)
        values.warnings += source.warnings
        reading = Reading(values, download=source.download)
        try:
            built = self._build(reading)
        except DataError:
            audit(reading)
            raise
        found = reading.roles
        told, values.notes = values.notes, []
        record = detail_columns.carry(values, found, built)
        self.uses |= values.uses
        reading.built, self.origin = replace(built, record=record), built.origin
        audit(reading)
        if must_make_sense and reading.contradiction:
            raise DataError(reading.contradiction)
        self.offers = values.offers
        self.counted = values.table.rows if built.failing is None else values.table.rows[built.failing]
        clock = options.effort and detail_columns.effort_name(detail_columns.clock_column(table, options.effort))
        record, changes = self._windowed(record, options, clock)
        main = [
            f"{header} {'as' if k else 'taken as'} {ROLES[role]}"
            for k, (role, header) in enumerate(sorted(found.items(), key=lambda pair: list(ROLES).index(pair[0])))
            if role not in ("numbers", "fault_ids", "coverage", "size", "closed", "ids", "status")
        ]
        values.consulted.update(self.where)
        unused = [name for name in values.unused(found) if not _merely_numbers_rows(values, name)]
        if options.end != self.options.end:
            changes.append(f"observation ends with the download, at {options.end}")
        if options.end is None and isinstance(record, FailureTimes) and not record.tail:
            changes.append(f"observation taken to end at the last {speech.noun(record)}")
        notes = [_size(record), *main, *values.notes, *told, *changes, f"{some(unused)} not used" if unused else ""]
        several_tables = len(self.contents.tables) > 1 and not (self.contents.pages and options.sheet is None)
        name = f"{source.name}, {table.name}" if source.name and several_tables else source.name
        # A script that prints only the note must see the warnings too.
        note = " ".join(["; ".join(filter(None, notes)) + ".", *values.warnings])
        is_cut = (
            options.where or options.statuses or options.skip or options.start is not None or record.n_open is not None
        )
        is_whole = not is_cut and record.n_failures == built.record.n_failures
        read_from = tracing.provenance(source, self.table, self.options, self.absent, is_whole)
        return labelled(record, name=name, note=note, warnings=tuple(values.warnings), read_from=read_from)

    def _build(self, reading: Reading) -> Built:
        values = reading.values
        series.narrow(values)
        found = reading.roles = roles.assign(values)
        self.uses = {header: role for role, header in found.items()}
        checkpoint()
        if found.keys() & set(OF_TIMES):
            built = times.build(values, found)
        elif "dates" not in found:
            built = counts.build(values, found)
        elif found.keys() & set(OF_COUNTS):
            built = dated.periods(values, found)
        else:
            reading.sifted = issue_types.sift(values)
            self.where = reading.sifted.as_filter()
            self.statuses = reading.statuses = Statuses(values, found)
            built = dated.issues(values, found, reading.sifted.kept, reading.statuses)
        if values.options.statuses and not reading.statuses:
            raise DataError("statuses= is for a list of dated issues.", "To leave out other rows, use where=.")
        checkpoint()
        return dated.with_calendar(values, built)

    def _adjusted(self, given: Record) -> Record:
        record, unit = given, self.options.unit
        if unit and unit != given.unit:
            if given.start is not None:
                raise DataError("This record has dates, so its unit is fixed.", "Read its source again with unit=.")
            record = labelled(given, unit=unit)
        record, changes = self._windowed(record, self.options, self.options.effort)
        if record is given:
            return given
        changes += [
            f"the {name} set to {value}"
            for name in ("unit", "start", "end")
            if (value := getattr(self.options, name)) is not None
        ]
        return labelled(record, note=f"{given.note or ''} Changed here: {'; '.join(changes)}.".strip(), read_from=None)

    def _windowed(self, record: Record, options: Options, clock: str | None) -> tuple[Record, list[str]]:
        """On an effort clock, a start or an end that is a date applies first, and one that is a number after."""
        self.efforts = list(details_of(record).effort)
        if clock is None:
            record, self.origin, notes = observation.apply(record, options, self.origin)
            return record, notes
        given = {what: getattr(options, what) for what in ("start", "end")}
        as_dates = {
            what: v
            for what, v in given.items()
            if isinstance(observation.moment(v, what, options.date_order), observation.Date)
        }
        record, _, notes = observation.apply(record, Options(date_order=options.date_order, **as_dates), 0)
        record = record.on_effort(clock)
        record = labelled(record, unit=options.unit or headers.unit_of(clock) or clock)
        record, self.origin, more = observation.apply(
            record, Options(**{k: v for k, v in given.items() if k not in as_dates}), 0
        )
        return record, [f"the clock is the effort {clock}", *notes, *more]


def _merely_numbers_rows(values: Values, name: str) -> bool:
    column = values.if_numbers(name) if headers.is_unnamed(name) or headers.meaning(name) == "counts" else None
    return column is not None and patterns.is_numbering(column)


def _size(record: Record) -> str:
    failures = counted(record.n_failures, speech.noun(record))
    if isinstance(record, FailureCounts):
        return f"{failures} in {counted(len(record.counts), 'interval')}"
    return failures
