"""Finds sites, files, batches and attachments. Each must have all the words, which come folded."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from django.db import transaction
from django.db.models import QuerySet

from eiq.workspace.models import Batch, Page, PageText, Record, SiteNames, SourceFile, Tag
from eiq.workspace.office.folding import folded
from eiq.workspace.office.names import Name, as_one_text, bring_names_up_to_date, names_of

_ROWS_AT_ONCE = 200


@dataclass
class FoundSite:
    rn: str
    years: list[int] = field(default_factory=list)
    names: dict[Name, int] = field(default_factory=dict)
    """Those that match, each with the latest year that has it."""
    is_exact: bool = False


def sites(words: list[str], with_confidential: bool) -> list[FoundSite]:
    """ENG 1 is sought as one name first. Only if no site has that may its words be in different names."""
    bring_names_up_to_date()
    found = (_sites(["".join(words)], with_confidential) if words[1:] else []) or _sites(words, with_confidential)
    return sorted(found, key=lambda site: (not site.is_exact, site.rn))


def _sites(words: list[str], with_confidential: bool) -> list[FoundSite]:
    tags: dict[tuple[str, int], list[Name]] = defaultdict(list)
    for rn, year, name in Tag.objects.filter(packet__is_empty=False).values_list("packet__rn", "packet__year", "name"):
        tags[rn, year].append(("Tag", name))
    secretive = set() if with_confidential else _with_secrets()
    found: dict[str, FoundSite] = {}
    fold = cache(folded)
    for rn, year, stored in _candidates(words, tags):
        names = (names_of(rn, year, False) if rn in secretive else stored) + tags.get((rn, year), [])
        if _has_all(" ".join([*(fold(name) for _, name in names), str(year)]), words):
            site = found.setdefault(rn, FoundSite(rn))
            site.years.append(year)
            site.names |= {name: year for name in names if any(word in fold(name[1]) for word in words)}
            site.is_exact |= any(fold(name) in words for _, name in site.names)
    return list(found.values())


def _candidates(words: list[str], tags: dict[tuple[str, int], list[Name]]) -> Iterator[tuple[str, int, list[Name]]]:
    """By year. Their names include those that are confidential."""
    rows = SiteNames.objects.order_by("year").values_list("pk", "rn", "year", "folded") if words else ()
    ids = [
        pk for pk, rn, year, text in rows if _has_all(f"{text} {year} {as_one_text(tags.get((rn, year), []))}", words)
    ]
    for start in range(0, len(ids), _ROWS_AT_ONCE):
        some = SiteNames.objects.filter(pk__in=ids[start : start + _ROWS_AT_ONCE]).order_by("year")
        for rn, year, names in some.values_list("rn", "year", "names"):
            yield rn, year, [(what, name) for what, name in names]


def _with_secrets() -> set[str]:
    recorded = Record.with_those_beneath.filter(confidential=True).values_list("inventory__rn", flat=True).distinct()
    marked = Page.objects.filter(confidential=True, packet__isnull=False).values_list("packet__rn", flat=True)
    return {*recorded, *marked.distinct()}


def files(words: list[str]) -> list[int]:
    """Their ids, the latest first."""
    return _named(SourceFile.objects.order_by("-pk").values_list("pk", "name").iterator(), words)


def batches(words: list[str]) -> list[int]:
    rows = Batch.objects.order_by("-received_on", "-pk").values_list("pk", "label")
    return _named(rows, words)


def _named(rows: Iterable[tuple[int, str]], words: list[str]) -> list[int]:
    return [pk for pk, name in rows if _has_all(folded(name), words)] if words else []


def _has_all(text: str, words: list[str]) -> bool:
    return all(word in text for word in words)


def attachments(words: list[str], with_confidential: bool) -> QuerySet[PageText]:
    """The latest first."""
    fold_attachments()
    found = PageText.objects.filter(text__gt="") if words else PageText.objects.none()
    for word in words:
        found = found.filter(folded__contains=word)
    return (found if with_confidential else found.filter(page__confidential=False)).order_by("-page")


def fold_attachments() -> None:
    unfolded = PageText.objects.filter(text__gt="", folded="").values_list("pk", "text")
    while some := list(unfolded[:_ROWS_AT_ONCE]):
        with transaction.atomic():
            for pk, text in some:
                PageText.objects.filter(pk=pk, text=text).update(folded=folded(text) or " ")


def prepare() -> None:
    """Does ahead of time what the next search would have to."""
    bring_names_up_to_date()
    fold_attachments()
