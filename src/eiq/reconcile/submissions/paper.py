"""What a page is, and how the words across its top say to take it."""

from collections.abc import Sequence
from typing import NamedTuple

EIQ = "eiq"
INSIGNIFICANT_CHANGE = "letter-insignificant-change"
INAPPLICABILITY = "letter-inapplicability"

_DESCRIBING = {"facility-": "fin", "point-": "epn", "abatement-device": "cin"}
_FILLED_IN = (
    *_DESCRIBING, "account-", "contact-", "structural-overview", "path-emissions", "revision-request",
    "fugitive-data", "throughput-", "letter-",
)  # fmt: skip


class Paper(NamedTuple):
    form: str
    """Empty for a page that is no form."""
    stamps: Sequence[str] = ()

    @property
    def is_filled_in(self) -> bool:
        """It is one of the agency's blank forms or letters, and not a printout or another agency's form."""
        return self.form.startswith(_FILLED_IN)

    @property
    def describes(self) -> str:
        """fin, epn or cin, if it is the form that adds one of those."""
        return next((what for start, what in _DESCRIBING.items() if self.form.startswith(start)), "")

    @property
    def is_update(self) -> bool:
        return "UPDATE" in self.stamps

    @property
    def adds_contaminants(self) -> bool:
        return "ADDITIONAL CONTAMINANTS" in self.stamps

    @property
    def is_confidential(self) -> bool:
        return "CONFIDENTIAL" in self.stamps
