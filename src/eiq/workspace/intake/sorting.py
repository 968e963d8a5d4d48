"""Says which site and year each page of a file is for, or that a person must say."""

from functools import cache
from typing import Any, NamedTuple

from django.db import transaction

from eiq.extract.readings import PageReading
from eiq.reconcile.assembly.sites import Site, name_sites, with_neighbours
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.submissions.paper import Paper
from eiq.workspace.intake.companies import companies_on, known_companies, other_company
from eiq.workspace.models import ALONE, Inventory, Packet, Page, Record, SourceFile
from eiq.workspace.upkeep.confidentiality import has_secrets

SiteYear = tuple[str, int]

_READINGS_AT_ONCE = 100
_FILES_ON_THEIR_WAY = 200


class Sorted(NamedTuple):
    guess: dict[str, Any]
    doubts: list[dict[str, Any]]
    set_aside: bool


@transaction.atomic
def sort_pages(file: SourceFile, on_their_way: set[SiteYear]) -> None:
    """Sets each page's `guess`, once: sorted again after some were placed, the rest might come out otherwise.

    `on_their_way` are packets that earlier files are about to make.
    """
    if SourceFile.objects.filter(pk=file.pk, is_sorted=False).update(is_sorted=True):
        for pk, (guess, doubts, set_aside) in sorted_pages(file, on_their_way).items():
            Page.objects.filter(pk=pk).update(guess=guess, site_doubts=doubts, set_aside=set_aside)
            # Until its values show whether it prints one.
            if guess.get("rn") and has_secrets(guess["rn"], guess.get("year")):
                forms = Page.objects.filter(pk=pk, kind__in=("form", "unreadable"), confidential=False)
                forms.update(confidential=True, inherited=True, secrets=[])


def sorted_pages(file: SourceFile, on_their_way: set[SiteYear]) -> dict[int, Sorted]:
    """By each page's id."""
    stored = file.pages.order_by("index").values_list("pk", ALONE).iterator(_READINGS_AT_ONCE)
    rows = {pk: _whose_it_is(reading) for pk, reading in stored}
    known = {*Inventory.objects.values_list("rn", flat=True), *Packet.objects.values_list("rn", flat=True)}
    has_no_rn = any(reading.kind == "form" and "rn" not in reading.header for reading in rows.values())
    accounts = _accounts() if has_no_rn else {}
    named = name_sites(list(rows.values()), known | {rn for rn, _ in on_their_way}, accounts)
    guessed = with_neighbours(named, [""] * len(rows))
    following = with_neighbours(named[::-1], [""] * len(rows))[::-1]
    said: set[tuple[str, str]] = set()
    found = {}

    @cache
    def companies(rn: str) -> list[str]:
        here = (reading for reading, site in zip(rows.values(), guessed, strict=True) if site.rn == rn)
        printouts = (each for each in (*here, *_just_before(file, rn)) if not Paper(each.form).is_filled_in)
        return list({name.best for each in printouts for name in companies_on(each)} | set(known_companies(rn)))

    for (pk, reading), own, site, after in zip(rows.items(), named, guessed, following, strict=True):
        kind, rn, year, doubts = reading.kind, site.rn, site.year, list(own.reasons)
        if rn and not year and (year := _only_open_year(rn, on_their_way)):
            doubts.append(reason("year-assumed", year=year))
        stranger = other_company(reading, companies(rn)) if rn and Paper(reading.form).is_filled_in else ""
        is_sure = bool(rn and year) and not stranger and not _is_in_doubt(kind, own, site, after)
        doubts = [each for each in doubts if is_sure and (rn, each.message) not in said]
        said.update((rn, each.message) for each in doubts)
        guess = {"rn": rn, "year": year, "sure": is_sure} if rn or year or site.account else _as_the_file_before(file)
        guess |= {"company": stranger} if stranger else {}
        # No one need find a home for a blank back.
        found[pk] = Sorted(guess, [each.model_dump(mode="json") for each in doubts], kind == "blank" and not is_sure)
    return found


def _whose_it_is(stored: dict[str, Any]) -> PageReading:
    """Only the parts that name its site: a file may have thousands of pages."""
    groups = [
        group | {"cells": [cell for cell in group["cells"] if cell["name"] in ("account", "company")]}
        for group in stored.get("groups", ())
        if group["record"] == "site"
    ]
    parts = {name: stored[name] for name in ("kind", "form", "header", "mentions") if name in stored}
    return PageReading.model_validate(parts | {"groups": groups})


def _just_before(file: SourceFile, rn: str) -> list[PageReading]:
    """A few of the site's pages in the files before this one, which may not have reached their packet yet."""
    before = Page.objects.filter(file__lt=file.pk, file__gte=file.pk - _FILES_ON_THEIR_WAY, kind="form")
    own = before.filter(guess__rn=rn, guess__sure=True).order_by("file", "index").values_list(ALONE, flat=True)
    return list(map(_whose_it_is, own[:3]))


def _accounts() -> dict[str, str]:
    """The RN of each account number. Records count before a packet that no one has confirmed."""
    recorded = Record.objects.filter(record="site", field="account").order_by("inventory__year")
    read = Packet.objects.exclude(account="").order_by("year").values_list("account", "rn")
    return dict(read) | dict(recorded.values_list("value", "inventory__rn"))


def _is_in_doubt(kind: str, own: Site, before: Site, after: Site) -> bool:
    between_two_sites = (before.rn, before.year) != (after.rn, after.year) and kind in ("form", "unreadable")
    return between_two_sites or any(each.code == "unsure-identifier" for each in own.reasons)


def _only_open_year(rn: str, on_their_way: set[SiteYear]) -> int | None:
    unconfirmed = Packet.objects.filter(rn=rn).exclude(state=Packet.State.CONFIRMED).values_list("year", flat=True)
    years = {*unconfirmed, *(year for site, year in on_their_way if site == rn)}
    return years.pop() if len(years) == 1 else None


def _as_the_file_before(file: SourceFile) -> dict[str, Any]:
    """Only a suggestion in the tray: the next file of a batch may as well begin another site's mail."""
    before = SourceFile.objects.filter(batch=file.batch_id, pk__lt=file.pk, is_sorted=True).order_by("pk").last()
    guess = before and before.pages.order_by("index").values_list("guess", flat=True).last()
    return {"rn": "", "year": None} | (guess or {}) | {"sure": False}
