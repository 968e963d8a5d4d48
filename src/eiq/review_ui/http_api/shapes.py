"""What the calls take and give. The OpenAPI description is made from these."""

from typing import Annotated, Any, Literal
from urllib.parse import urlencode

from django.http import HttpRequest
from ninja import Schema
from pydantic import BaseModel, Field

from eiq.reconcile import results

_LARGEST_ID = 2**63 - 1

Id = Annotated[int, Field(ge=0, le=_LARGEST_ID)]
State = Literal["received", "in_review", "confirmed", "returned"]


class Problem(BaseModel):
    error: str


def answers(good: dict[int, Any], *refusals: int) -> dict[int, Any]:
    """With the refusals that any call can give."""
    return good | dict.fromkeys((400, 401, 422, 429, 503, *refusals), Problem)


class Choice(Schema):
    rn: str = Field("", pattern=r"^([Rr][Nn][0-9]{9})?$", description="Only this site.", examples=["RN123456789"])
    year: str = Field("", pattern=r"^([0-9]{4})?$", description="Only this inventory year.", examples=["2011"])

    @property
    def only(self) -> dict[str, Any]:
        return ({"rn": self.rn.upper()} if self.rn else {}) | ({"year": int(self.year)} if self.year else {})


class Listing(BaseModel):
    next: str | None = Field(description="The address of the next page, or null on the last.")


def next_page(request: HttpRequest, after: object) -> str:
    return request.build_absolute_uri(f"{request.path}?{urlencode(request.GET.dict() | {'after': after})}")


class FileRow(BaseModel):
    id: int
    name: str
    state: Literal["waiting", "read", "refused"]
    pages: int
    reason: str = Field(description="Why it, or a page of it, was refused.")


class SentFile(FileRow):
    is_new: bool = Field(description="False if the same bytes came before.")


class Sent(BaseModel):
    message: str
    problems: list[str]
    items: list[SentFile] = Field(description="A zip file or an e-mail gives several.")


class FileProgress(FileRow):
    pages_read: int
    pages_in_tray: int = Field(description="Those whose site a person must name.")
    packets: list[int]


class PacketRow(BaseModel):
    id: int
    rn: str
    year: int
    state: State
    account: str
    company: str
    doubts: int
    errors: int
    warnings: int
    needs_second_look: bool
    is_current: bool = Field(description="False while its doubts and findings are being worked out again.")


class Packets(Listing):
    items: list[PacketRow]


class StandingField(results.Field):
    """As `eiq read --json` gives it, with the value as it now stands."""

    decided_by: str = ""


class StandingFinding(BaseModel):
    rule: str
    severity: Literal["error", "warning"]
    subject: str
    message: str
    source: str
    fields: list[list[str]] = Field(
        description="The first of the values concerned: record, FIN, EPN, CIN, item, field."
    )
    tons: float = Field(0, description="By how much the inventory may be wrong because of it.")
    waived: bool


class PacketPage(BaseModel):
    number: int = Field(description="Its place in the packet, which a field's `page` names.")
    file: str
    page_in_file: int
    review: bool


class WholePacket(PacketRow):
    pages: list[PacketPage]
    fields: list[StandingField]
    findings: list[StandingFinding]
    withheld: int = Field(description="Confidential fields and findings that are left out.")


class RecordRow(BaseModel):
    rn: str
    year: str
    record: str
    fin: str
    epn: str
    cin: str
    item: str
    field: str
    value: str
    status: str | None = Field(None, description="With include_unconfirmed.")
    confidential: str | None = Field(None, description="Y or N, with include_confidential.")


class Records(Listing):
    items: list[RecordRow]
    withheld: int = Field(description="Confidential rows left out of the sites' years that begin on this page.")
