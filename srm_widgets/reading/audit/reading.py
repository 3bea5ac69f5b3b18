"""What the audit is given."""

from dataclasses import dataclass, field

from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.download import Download
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.records.issue_types import Sifted
from srm_widgets.reading.records.statuses import Statuses


@dataclass
class Reading:
    """What the earlier steps made of a table, as far as they got."""

    values: Values
    roles: Roles = field(default_factory=dict)
    sifted: Sifted | None = None
    """Set for a list of dated issues."""
    statuses: Statuses | None = None
    """Likewise."""
    built: Built | None = None
    download: Download | None = None
    contradiction: str | None = None
    """Set by the audit, if the record makes no sense beside the headers."""
