"""The audit's rules, in the order in which they are put."""

from srm_widgets.reading.audit import columns, extent, rows, sense, types, unused
from srm_widgets.reading.audit.reading import Reading


def audit(reading: Reading) -> None:
    """Raises a Question, or adds to the warnings.

    A reading that failed is audited too, by the rules that need no record, since those name the deeper cause.
    """
    values, roles, built = reading.values, reading.roles, reading.built
    columns.one_history(values, roles)
    if reading.sifted and not reading.download:
        extent.export_is_whole(values, roles)
    if built and reading.sifted:
        columns.ids_do_not_repeat(values, roles, built)
    if built and built.failing is not None and not (reading.sifted and reading.sifted.where):
        types.none_passed(values, roles)
    if reading.sifted:
        types.defects_are_told_apart(values, roles, reading.sifted)
    if built is None:
        return
    rows.none_stand_apart(values)
    rows.none_are_empty(values, roles)
    rows.none_is_a_total(values, roles)
    if built.failing is not None:
        rows.none_is_a_marker(values, roles, built)
        unused.no_count_is_ignored(values, roles, built)
    if built.failing is not None and not reading.sifted:
        types.all_are_failures(values, roles)
        rows.none_is_the_origin(values, roles, built)
    columns.numbering_goes_up_by_one(values, roles)
    if built.counts is not None:
        columns.rows_are_periods(values, roles)
    if built.moments is not None:
        extent.no_date_is_far_off(values, built.moments)
    unused.none_is_better(values, roles, built)
    reading.contradiction = sense.check(values, roles)
    if reading.statuses and built.moments is not None:
        extent.no_bulk_import(values, built.moments)
    if reading.statuses and not (reading.download and reading.download.is_whole):
        extent.open_and_closed_are_there(values, reading.statuses, built)
