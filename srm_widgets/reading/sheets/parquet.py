"""Gets the table out of a Parquet file, with pyarrow, which is an extra."""

import io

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
        limits.check(sum(chunk.num_values for chunk in chunks), limits.CELLS, "cells")
        limits.check(sum(chunk.total_uncompressed_size for chunk in chunks), limits.BYTES, "bytes unpacked")
        # As a dictionary, a long text that fills a million rows is held once.
        texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
        file = parquet.ParquetFile(io.BytesIO(content), read_dictionary=sorted(texts))
        return [from_frame(file.read(use_threads=False).to_pandas(use_threads=False))]
    except DataError:
        raise
    except (ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise DataError(f"The Parquet file cannot be opened ({str(error)[:100]}). Save it again, or as CSV.") from None
