"""The site's FINs, EPNs, CINs and paths: what is added, what is named, and what is missing."""

from collections import defaultdict
from collections.abc import Iterator

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.reconcile.rules.facts import Facts, Row
from eiq.reconcile.rules.rule import OUR_OWN, Fault, listed, rule
from eiq.reconcile.submissions.earlier_years import Earlier
from eiq.reconcile.submissions.renames import OWN_RECORD, names_in, obstacle_among

_Link = tuple[str, str, str]
"""FIN, EPN, and a CIN or ""."""

_LONGEST_NAME = 10
_FORM_OF = {"fin": "Facility Information", "epn": "Emission Point Information", "cin": "Abatement Device Information"}
_spelling = KINDS["identifier"].comparable


def _overview(facts: Facts) -> dict[_Link, Row]:
    rows = facts.table("structure").values()
    return {(row["facility"], row["point"], row["control"]): row for row in rows if any(row.values())}


def _named_on_forms(facts: Facts) -> dict[_Link, list[Key]]:
    """Each combination of identifiers that the forms use, with a value that stands under it."""
    named = {link: row.keys_of(*OWN_RECORD.values()) for link, row in _overview(facts).items()}
    for key, entry in facts.on_forms.items():
        if entry.value and any(key[1:4]):
            named.setdefault(key[1:4], [key])
    return named


@rule(
    "identifiers-exist",
    "error",
    "Chapter 3, Modifying Existing Emissions Inventory Structure; Appendix F, item 7",
    "Every FIN, EPN and CIN that a form names is in the site's records or has its own form. "
    "Without earlier records this is a warning.",
    needs_paper=True,
)
def identifiers_exist(facts: Facts) -> Iterator[Fault]:
    unknown: dict[tuple[str, str], list[Key]] = defaultdict(list)
    for link, keys in _named_on_forms(facts).items():
        for what, name in zip(OWN_RECORD, link, strict=True):
            papers = facts.papers(OWN_RECORD[what], **{what: name})
            if name and name not in facts.known_names[what] and all(paper.describes != what for paper in papers):
                unknown[what, name] += keys
    requested = {(each.what, _spelling(each.requested)) for each in facts.submission.requested}
    for (what, name), keys in unknown.items():
        message = f"{what.upper()} {name} is not in the site's records, and has no {_FORM_OF[what]} form."
        if (what, _spelling(name)) in requested:
            message += " A Revision Request asks for this name, and is not approved."
        yield Fault(f"{what.upper()} {name}", message, keys, mild=not facts.knows_the_site)


@rule(
    "new-path-forms",
    "error",
    "Chapter 3, Modifying Existing Emissions Inventory Structure; Appendix F, item 7",
    "A new path, or a path with a new device, has a line on the Structural Overview and a Path Emissions form.",
    needs_paper=True,
)
def new_path_forms(facts: Facts) -> Iterator[Fault]:
    overview = _overview(facts)
    on_overview = {*overview, *((fin, epn, "") for fin, epn, _ in overview)}
    lacking: dict[str, tuple[dict[str, None], list[Key]]] = {}
    for link, keys in _named_on_forms(facts).items():
        fin, epn, cin = link
        if not fin or not epn or link in facts.known_links:
            continue
        papers = facts.papers("emission", fin, epn) + facts.papers("path", fin, epn)
        own = [paper for paper in papers + facts.papers("path", *link) if paper.form == "path-emissions"]
        if own and all(paper.adds_contaminants for paper in own):
            continue
        is_new = (fin, epn, "") not in facts.known_links
        wanted = ["line on the Structural Overview"] * (link not in on_overview) + ["Path Emissions form"] * (not own)
        name = f"{fin}/{epn}" if is_new else f"{fin}/{epn} with device {cin}"
        if is_new and cin and (fin, epn, "") in on_overview and link not in on_overview:
            wanted[0] += f" with device {cin}"
        if wanted:
            forms, concerned = lacking.setdefault(name, ({}, []))
            forms.update(dict.fromkeys(wanted))
            concerned += keys
    for name, (forms, keys) in lacking.items():
        message = f"The new path {name} has no {listed(list(forms), 'and no')}."
        yield Fault(name, message, keys, mild=not facts.knows_the_site, basis=list(forms))


@rule(
    "on-a-path",
    "error",
    "Chapter 3, Representing the Structure of a Regulated Entity in the Emissions Inventory",
    "Every new FIN, EPN and CIN is part of a path, and every path has both a FIN and an EPN.",
    needs_paper=True,
)
def on_a_path(facts: Facts) -> Iterator[Fault]:
    named = _named_on_forms(facts)
    linked = {pair for link in named if link[0] and link[1] for pair in zip(OWN_RECORD, link, strict=True)}
    for what, record in OWN_RECORD.items() if named else ():
        for row in facts.on_paper(record):
            name = getattr(row, what)
            papers = facts.papers(record, **{what: name})
            is_added = any(paper.describes == what and not paper.is_update for paper in papers)
            if name and is_added and name not in facts.known_names[what] and (what, name) not in linked:
                keys = named.get((row.fin, row.epn, row.cin), [])
                message = f"The new {row.called} is on no path."
                yield Fault(f"{what.upper()} {name}", message, keys, mild=not facts.knows_the_site)
    for (fin, epn, cin), row in _overview(facts).items():
        if not fin or not epn:
            message = f"The Structural Overview's line for {fin or epn or cin} has no {'EPN' if fin else 'FIN'}."
            yield Fault(f"line {row.item}", message, row.keys_of(*OWN_RECORD.values()))


@rule(
    "one-primary-device",
    "warning",
    "Instructions for the Structural Overview form",
    "Of a new path's several devices, exactly one is marked as primary.",
    needs_paper=True,
)
def one_primary_device(facts: Facts) -> Iterator[Fault]:
    devices: dict[str, list[Row]] = defaultdict(list)
    for (fin, epn, cin), row in _overview(facts).items():
        if cin:
            devices[f"{fin}/{epn}"].append(row)
    for name, rows in devices.items():
        if len(rows) > 1 and (count := sum(row["primary"] == "Y" for row in rows)) != 1:
            message = f"The Structural Overview gives path {name} {len(rows)} devices, and marks {count} as primary."
            yield Fault(name, message, [key for row in rows for key in row.keys_of("primary", "control")])


@rule(
    "identifier-length",
    "error",
    "Chapter 3, Representing the Structure of a Regulated Entity in the Emissions Inventory",
    "A new FIN, EPN or CIN has at most 10 characters.",
    needs_paper=True,
)
def identifier_length(facts: Facts) -> Iterator[Fault]:
    named = {pair: keys for link, keys in _named_on_forms(facts).items() for pair in zip(OWN_RECORD, link, strict=True)}
    for each in facts.submission.requested:
        named[each.what, each.requested] = [Key("revision", "", "", "", each.item, "requested")]
    for (what, name), keys in named.items():
        if len(name) > _LONGEST_NAME and name not in facts.known_names[what]:
            message = f"{what.upper()} {name} has {len(name)} characters, and may have {_LONGEST_NAME}."
            yield Fault(f"{what.upper()} {name}", message, keys)


@rule(
    "rename-request",
    "error",
    "Chapter 6, Changing FIN and EPN Designations; instructions for the Revision Request form",
    "A Revision Request gives a reason, names what exists, and asks for names that are free.",
    needs_paper=True,
)
def rename_request(facts: Facts) -> Iterator[Fault]:
    submission = facts.submission
    if not submission.requested:
        return
    if not submission.requested[0].reason:
        yield Fault("reason", "The Revision Request gives no reason.", [facts.row("revision").key("reason")])
    names, approved = names_in(submission.unrenamed), {each[:3] for each in submission.approved}
    for each in submission.requested:
        together = submission.renaming.effective if each[:3] in approved else submission.requested
        if why := obstacle_among(each, names, together):
            keys = facts.row("revision", item=each.item).keys_of("existing", "requested")
            yield Fault(each.item, why, keys, mild=not facts.knows_the_site)


@rule(
    "paths-missing",
    "warning",
    "Chapter 1, Requirements for Updating an EI; Chapter 3, Removing Structure",
    "Each of last year's paths has its emissions page in the packet.",
    needs_paper=True,
)
def paths_missing(facts: Facts) -> Iterator[Fault]:
    missing = [
        path
        for path in facts.all_paths
        if all(paper.adds_contaminants for paper in facts.papers("emission", path.fin, path.epn))
        and any(row.key("annual") in facts.before for row in path.emissions.values())
    ]
    if missing and not facts.submission.letter:
        named = listed(sorted(path.name for path in missing))
        message = f"The packet has no emissions page for {named}. Last year's rates are carried forward."
        tons = sum(amount for path in missing for amount in path.rates["annual"].values())
        yield Fault("", message, tons=tons, basis=sorted(path.name for path in missing))


@rule(
    "years-missing",
    "warning",
    OUR_OWN,
    "The site's latest records are last year's. Older ones do not check the print, and their rates are not carried.",
    needs_paper=True,
)
def years_missing(facts: Facts) -> Iterator[Fault]:
    earlier = facts.submission.last_year
    if (
        isinstance(earlier, Earlier)
        and (oldest := min(earlier.older.values(), default=earlier.year)) < earlier.last_year
    ):
        gap = f"{oldest + 1} to {earlier.last_year}" if oldest + 1 < earlier.last_year else str(earlier.last_year)
        lack = "no records" if oldest == earlier.year else "only a part of its records"
        message = f"The site has {lack} for {gap}. Those of {oldest} do not check the print, and no rate is carried."
        if ended := [" / ".join(path) for path in facts.submission.lacking_paths]:
            message += f" This EIQ no longer has {listed(ended)}."
        yield Fault("", message, basis=(oldest, ended))
