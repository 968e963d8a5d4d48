"""Where every page went. What came in and where it is are counted apart, so that a lost page shows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, dataclass

from django.db.models import Count, F, Q, QuerySet

from eiq.workspace.models import Batch, SourceFile


@dataclass
class PageAccount:
    pages_in: int = 0
    """A file that could not be opened counts as one page."""
    placed: int = 0
    blank: int = 0
    attachments: int = 0
    waiting: int = 0
    """To be read, or in the tray."""
    refused: int = 0
    """With those that a person set aside."""

    @property
    def unaccounted(self) -> int:
        return self.pages_in - sum(astuple(self)[1:])

    def __add__(self, other: "PageAccount") -> "PageAccount":
        return PageAccount(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def __str__(self) -> str:
        return (
            f"{self.pages_in:,} in = {self.placed:,} placed + {self.blank:,} blank + {self.attachments:,} attachments"
            f" + {self.waiting:,} waiting + {self.refused:,} refused"
        ) + f" + {self.unaccounted:,} UNACCOUNTED FOR" * bool(self.unaccounted)


def file_accounts(files: QuerySet[SourceFile]) -> dict[int, PageAccount]:
    return _accounts(files, "pk")


def batch_accounts(batches: Iterable[Batch] | None = None) -> dict[int, PageAccount]:
    files = SourceFile.objects.all()
    return _accounts(files if batches is None else files.filter(batch__in=list(batches)), "batch")


def _accounts(files: QuerySet[SourceFile], by: str) -> dict[int, PageAccount]:
    """One query, so that it holds while pages are being read and placed."""
    where = files.order_by().annotate(
        is_refused=Q(pages__refusal__gt=""), is_in_packet=Q(pages__packet__isnull=False), owner=F(by)
    )
    rows = where.values_list(
        "pk", "owner", "state", "page_count", "pages__kind", "is_refused", "is_in_packet", "pages__set_aside"
    ).annotate(count=Count("pages"))
    accounts: dict[int, PageAccount] = defaultdict(PageAccount)
    seen = set()
    for pk, owner, state, page_count, kind, is_refused, is_in_packet, set_aside, count in rows:
        account = accounts[owner]
        if pk not in seen:
            seen.add(pk)
            account.pages_in += 1 if state == SourceFile.State.REFUSED else page_count
            account.refused += state == SourceFile.State.REFUSED
            account.waiting += page_count if state == SourceFile.State.WAITING else 0
        account.waiting -= count if state == SourceFile.State.WAITING else 0  # those are no longer to be read
        heading = _heading(kind, is_refused, is_in_packet, set_aside)
        setattr(account, heading, getattr(account, heading) + count)
    return accounts


def _heading(kind: str, is_refused: bool, is_in_packet: bool, set_aside: bool) -> str:
    if is_refused:
        return "refused"
    if kind == "blank":
        return "blank"
    if is_in_packet:
        return "attachments" if kind == "attachment" else "placed"
    return "refused" if set_aside else "waiting"
