"""The results of reading and checking. The models are public: their JSON is what `eiq read` and `eiq check` print."""

from typing import Literal

import pydantic
from pydantic import BaseModel, computed_field

from eiq.extract.readings import PageBox
from eiq.reconcile.records import Key

Mark = Literal[
    "untouched", "stale", "blank", "struck", "rewritten", "crossed", "dash", "added",
    "replaced", "signature", "stray", "missing", "carried"
]  # fmt: skip


class Alternative(BaseModel):
    value: str
    probability: float
    name: str = ""
    """What a code stands for."""


class Reason(BaseModel):
    """Why a person is asked to look."""

    code: str
    message: str
    about: Literal["", "item", "rn", "year", "fin", "epn", "cin"] = ""
    """Empty for a doubt about the value or page itself; else the identifier that is in doubt."""
    value: str = ""
    """What that identifier was taken to be."""
    box: PageBox | None = None
    """Where it stands."""
    candidates: list[Alternative] = []
    """Where the doubt is about a code or an identifier: the likeliest, best first."""


class Ink(BaseModel):
    """A reading as it stood before the rest of the packet was weighed, so that it can be weighed again."""

    alternatives: list[Alternative]
    doubts: list[Reason] = []


class Field(BaseModel):
    record: str
    fin: str = ""
    epn: str = ""
    cin: str = ""
    item: str = ""
    field: str
    value: str
    """Proposed for this year."""
    prior: str | None = None
    printed: str | None = None
    written: str | None = None
    mark: Mark = "untouched"
    confidence: float
    exact: bool = False
    """The value is a PDF's own text, and was not read from pixels."""
    reasons: list[Reason] = []
    alternatives: list[Alternative] = []
    page: int
    box: PageBox | None = None
    kind: str = "text"
    codes: str | None = None
    section: str = ""
    confidential: bool = False
    """It stands on a page that is marked CONFIDENTIAL."""
    suspicion: float = 0
    """Where the packet's arithmetic fails: this value's share of the blame, from 0 to 1."""
    placed: float = 1
    """The chance that it was given the right print and marks, and all of them. `confidence` takes it in."""
    ink: Ink | None = None
    models: str = ""
    """Names the networks that read its page."""
    lesson: str = ""
    """Names what `eiq learn` had learned when it was weighed."""
    shapes: str = ""
    """How its written figures look, to compare with the rest of the packet's."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def review(self) -> bool:
        return bool(self.reasons)

    @property
    def key(self) -> Key:
        return Key(self.record, self.fin, self.epn, self.cin, self.item, self.field)


class Finding(BaseModel):
    rule: str
    severity: Literal["error", "warning"]
    subject: str = ""
    """Tells one finding of a rule from another."""
    message: str
    fields: list[Key] = []
    """The values concerned, each as record, FIN, EPN, CIN, item and field."""
    source: str = ""
    """Where the agency states the rule."""
    tons: float = 0
    """By how much the inventory may be wrong because of it. Findings are in this order, the most first."""


class Page(BaseModel):
    number: int
    """Counts from 1 through all the scans that were read together."""
    file: str
    page_in_file: int
    kind: Literal["form", "blank", "attachment", "unreadable"]
    form: str = ""
    sections: list[str] = []
    printed_number: int | None = None
    rotation: float = 0
    stamps: list[str] = []
    reasons: list[Reason] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def review(self) -> bool:
        return bool(self.reasons)


class Packet(BaseModel):
    rn: str
    year: int | None
    pages: list[int]
    fields: list[Field]
    findings: list[Finding]


class Refusal(BaseModel):
    file: str
    reason: str


class Result(BaseModel):
    pages: list[Page] = []
    packets: list[Packet] = []
    refused: list[Refusal] = []


class TableFinding(Finding):
    place: str = ""
    """The file and line of the first of its fields that a table gives."""


class CheckedPacket(BaseModel):
    """One site's records for one year."""

    rn: str
    year: int
    findings: list[TableFinding]


class CheckResult(BaseModel):
    packets: list[CheckedPacket] = []
    refused: list[Refusal] = pydantic.Field(default=[], exclude=True)
    """The command names these on standard error, so they are no part of the JSON."""
