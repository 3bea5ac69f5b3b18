"""What was downloaded from a tracker. A study keeps it, so that a refresh need fetch only what has changed."""

from dataclasses import dataclass, field

from srm_widgets.data.checks import DataError
from srm_widgets.reading.address import is_address


@dataclass(frozen=True)
class Download:
    address: str
    """The project's own address, with no password, token or other query that came with it."""
    name: str
    began: str
    ended: str
    """Both are in UTC, by the tracker's clock."""
    is_whole: bool
    """Whether it is all of a project's issues, and not the result of a search."""
    with_token: bool
    issues: str = field(repr=False)
    """JSON in the form of the tracker's export. It has only the fields that the reader uses."""

    def __post_init__(self) -> None:
        if not all(isinstance(each, str) for each in (self.name, self.began, self.ended, self.issues)):
            raise DataError("A download's name, moments and issues must be text.")
        if not is_address(self.address):
            raise DataError("A download's address must be a tracker's.")

    def end_for(self, kind: str | None) -> str:
        """The end of observation. Counts are by whole days."""
        return self.ended.partition(" ")[0] if kind in ("counts", "cumulative") else self.ended
