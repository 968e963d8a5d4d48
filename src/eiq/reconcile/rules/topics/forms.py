"""The forms that come with an inventory: which are there, how they are marked, and what they must give."""

from collections import defaultdict
from collections.abc import Iterator

from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.rules.facts import Facts, Row
from eiq.reconcile.rules.rule import Fault, listed, rule
from eiq.reconcile.submissions.renames import OWN_RECORD
from eiq.reconcile.submissions.totals import SEASONS

_OF_A_FIRST_INVENTORY = {
    "account-information": "Account Information",
    "contact-information": "Contact Information",
    "account-emissions": "Account Emissions",
    "structural-overview": "Structural Overview",
    "path-emissions": "Path Emissions",
}
_SCHEDULE = ("start_time", "hours_per_day", "days_per_week", "weeks_per_year", "annual_hours")
_NEEDED = {
    "site": ("company", "site_name", "county", "primary_sic"),
    "facility": ("name", "scc", "status", "status_date", "profile"),
    "point": ("name",),
    "control": ("name", "abatement_code"),
}
_CHARACTERISTICS = {
    "point-stack": ("DIAMETER", "HEIGHT", "TEMP", "VELOCITY"),
    "point-fugitive": ("HEIGHT", "LENGTH", "WIDTH"),
    "point-flare": ("HEIGHT",),
    "facility-flare": ("HRVOC SERVICE",),
    "facility-cooling-tower": ("HRVOC SERVICE",),
}
_LONGEST = {"name": 40, "plant_id": 10, "comment": 100}


def _in_words(field: str) -> str:
    return {"scc": "SCC", "primary_sic": "primary SIC", "plant_id": "plant ID"}.get(field, field.replace("_", " "))


@rule(
    "first-inventory-forms",
    "error",
    "Chapter 1, Requirements for a New Emissions Inventory",
    "A first inventory has the full set of forms.",
    needs_paper=True,
)
def first_inventory_forms(facts: Facts) -> Iterator[Fault]:
    lacking = [name for form, name in _OF_A_FIRST_INVENTORY.items() if form not in facts.forms]
    if facts.submission.is_first_inventory and lacking:
        yield Fault("", f"This is a first inventory, and it has no {listed(lacking, 'or')} form.", basis=lacking)


@rule(
    "confidential-mark",
    "error",
    "Chapter 1, Confidential Data and Information; Chapter 2, EI Forms",
    "Of the forms, only those for material throughput may be marked CONFIDENTIAL.",
    needs_paper=True,
)
def confidential_mark(facts: Facts) -> Iterator[Fault]:
    for number, paper in facts.submission.pages.items():
        if paper.is_confidential and paper.form and not paper.form.startswith("throughput-"):
            message = f"Page {number} of the packet is marked CONFIDENTIAL. Only a Material Throughput form may be."
            yield Fault(f"page {number}", message)


@rule(
    "update-marked",
    "error",
    "Chapter 6, EPN Parameters, and FIN Group Type, Profile, and Characteristics",
    "A form that changes an existing facility, emission point or device has UPDATE at its top, and no other does.",
    needs_paper=True,
)
def update_marked(facts: Facts) -> Iterator[Fault]:
    changed: dict[tuple[str, str], list[Key]] = defaultdict(list)
    for key, entry in facts.on_forms.items():
        paper = facts.submission.paper(entry)
        if not (what := paper.describes) or key.record != OWN_RECORD[what] or not (name := getattr(key, what)):
            continue
        if name not in facts.known_names[what]:
            if paper.is_update and facts.submission.last_year is not None:
                changed[what, name].append(key)
        elif not paper.is_update and not kind_of(key.record, key.field).same(entry.value, facts.before.get(key, "")):
            changed[what, name].append(key)
    for (what, name), keys in changed.items():
        if name in facts.known_names[what]:
            fields = listed([key.item or _in_words(key.field) for key in keys])
            message = (
                f"{what.upper()} {name} exists already, and a form that is not marked UPDATE changes its {fields}."
            )
        else:
            message = f"The form for {what.upper()} {name} is marked UPDATE, but the site has no such {what.upper()}."
        yield Fault(f"{what.upper()} {name}", message, keys)


@rule(
    "already-in-stars",
    "warning",
    "Instructions for the Path Emissions form, item 1",
    'Only what is in the site\'s records is ticked as "Already exists in the STARS database".',
    needs_paper=True,
)
def already_in_stars(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("path") if facts.knows_the_site else ():
        for what in ("fin", "epn"):
            if row[f"{what}_exists"] == "Y" and (name := getattr(row, what)) not in facts.known_names[what]:
                message = f"The form for {row.called} says that {what.upper()} {name} exists already, but it is new."
                yield Fault(f"{row.subject} {what.upper()}", message, [row.key(f"{what}_exists")])


@rule(
    "additional-contaminants",
    "error",
    "Chapter 6, Adding Emissions Rates",
    "A form of additional contaminants extends a path that exists. One that replaces a rate is a warning.",
    needs_paper=True,
)
def additional_contaminants(facts: Facts) -> Iterator[Fault]:
    added: dict[tuple[str, str], list[Key]] = defaultdict(list)
    for key, entry in facts.on_forms.items():
        if key.record == "emission" and key.field == "annual" and facts.submission.paper(entry).adds_contaminants:
            added[key.fin, key.epn].append(key)
    for (fin, epn), keys in added.items():
        only_additions = all(paper.adds_contaminants for paper in facts.papers("emission", fin, epn))
        if only_additions and (fin, epn, "") not in facts.known_links:
            message = f"A form adds contaminants to path {fin}/{epn}, but the site has no such path."
            yield Fault(f"{fin}/{epn}", message, keys, mild=not facts.knows_the_site)
        elif again := [key for key in keys if key in facts.before]:
            message = f"Path {fin}/{epn} has {listed([key.item for key in again])} already."
            yield Fault(f"{fin}/{epn}", f"{message} The rates on the form replace the old ones.", again, mild=True)


def _blanks(facts: Facts, row: Row, form: str) -> dict[str, Key]:
    fields = _NEEDED[row.record]
    if row.record == "facility" and row["status"] in ("A", ""):
        fields += _SCHEDULE
    blanks = {_in_words(field): row.key(field) for field in fields if not row[field]}
    if row.record == "facility" and row["status"] in ("A", "") and not any(row[season] for season in SEASONS):
        blanks["seasonal percentages"] = row.key(SEASONS[0])
    if row.record in ("site", "point") and not any(row[name] for name in ("utm_north", "latitude")):
        blanks["coordinates"] = row.key("utm_north")
    for item in _CHARACTERISTICS.get(form, ()):
        if not (own := facts.row(row.record, row.fin, row.epn, item=item))["value"]:
            blanks[item] = own.key("value")
    return blanks


@rule(
    "blanks-completed",
    "warning",
    "Appendix F, items 8, 15 and 18; the forms' instructions",
    "A form that adds a site, facility, emission point or device gives what that needs.",
    needs_paper=True,
)
def blanks_completed(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper(*_NEEDED) if facts.on_forms else ():
        papers = facts.papers(*row.key("")[:4])
        own = (
            paper
            for paper in papers
            if paper.form == "account-information" or (paper.describes and row.record != "site")
        )
        if (paper := next(own, None)) and not paper.is_update and (blanks := _blanks(facts, row, paper.form)):
            keys = [*blanks.values(), *(row.key(field) for field in row if row[field])]
            yield Fault(
                f"{row.record} {row.subject}", f"The form for {row.called} gives no {listed(list(blanks), 'or')}.", keys
            )


@rule(
    "text-length",
    "warning",
    "Instructions for the Facility Information, Emission Point Information and Abatement Device Information forms",
    "A new name has at most 40 letters and digits, a plant ID 10, and a facility's comment 100.",
)
def text_length(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper(*OWN_RECORD.values()):
        for field, most in _LONGEST.items():
            if (
                len(row[field]) > most
                and (length := sum(map(str.isalnum, row[field]))) > most
                and facts.is_changed(row, field)
            ):
                message = f"The {_in_words(field)} of {row.called} has {length} letters and digits. {most} are allowed."
                yield Fault(f"{row.record} {row.subject} {field}", message, [row.key(field)])
