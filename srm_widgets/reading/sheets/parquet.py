"""Gets the table out of a Parquet file, with pyarrow, which is an extra."""

import io
from typing import Any

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets.grid import Table, from_frame


def is_parquet(content: bytes) -> bool:
    """By its first and last bytes."""
    return content.startswith(b"PAR1") and content.endswith(b"PAR1")


def parts(content: bytes) -> list[Table]:
    """The one table, once its footer shows it to be within the limits."""
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise DataError('Parquet needs pyarrow. Run: pip install "srm-widgets[parquet]", or save it as CSV.') from None
    try:
        facts = parquet.read_metadata(io.BytesIO(content))
        limits.check_shape(facts.num_rows, facts.num_columns, limits.CELLS)
        chunks = [facts.row_group(g).column(c) for g in range(facts.num_row_groups) for c in range(facts.num_columns)]
        limits.spend(sum(chunk.num_values for chunk in chunks), limits.CELLS, "values")
        limits.spend(sum(chunk.total_uncompressed_size for chunk in chunks), limits.BYTES, "bytes unpacked")
        # As a dictionary, a long text that fills a million rows is held once. Values of a fixed width are not.
        widths = {column.path: column.length for column in facts.schema}
        limits.spend(
            sum(each.num_values * widths[each.path_in_schema] for each in chunks), limits.BYTES, "bytes unpacked"
        )
        texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
        table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=sorted(texts)).read(use_threads=False)
        for part in (part for column in table.columns if column.type.num_fields for part in column.chunks):
            _measure_nested(part)
        return [from_frame(table.to_pandas(use_threads=False))]
    except DataError:
        raise
    except (ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise DataError(f"The Parquet file cannot be opened ({str(error)[:100]}). Save it again, or as CSV.") from None


def _measure_nested(array: Any) -> None:
    """Inside a list or a struct, each value becomes an object of its own, however often it is repeated."""
    from pyarrow import compute, types

    if types.is_struct(array.type):
        for member in array.flatten():
            _measure_nested(member)
    elif array.type.num_fields:
        _measure_nested(array.values)
    else:
        limits.spend(len(array), limits.NESTED_VALUES, "values in lists")
        if types.is_dictionary(array.type):
            size = compute.sum(compute.binary_length(array.dictionary).take(array.indices)).as_py()
            limits.spend(size or 0, limits.BYTES, "bytes unpacked")
