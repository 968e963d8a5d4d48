"""Every reason for which something is put before a person, in the reviewer's words."""

from collections.abc import Iterable

from eiq.reconcile.codes.matching import Match
from eiq.reconcile.results import Alternative, Reason

_MESSAGES = {
    "unsure-writing": "The handwriting is hard to read.",
    "unsure-print": "The print is hard to read.",
    "wrong-kind": 'This reads as "{text}", which is not {kind}.',
    "too-large": "This can be {most} at most.",
    "no-point": "No decimal point was seen, and the number is far larger than expected.",
    "point-supplied": "No decimal point was seen. It is placed here by last year's size.",
    "faint-point": "A dot before the number may be its decimal point.",
    "crossed": "The print is struck and nothing is written. The printed value stands; it does not become zero.",
    "dash": "There is a line in the blank. The printed value stands; it does not become zero.",
    "differs-from-prior": "The print {printed}, but last year's record says {prior}.",
    "two-values": "There is more than one value in this blank.",
    "which-field": "Writing here may be meant for a field next to it.",
    "partly-struck": "Only part of the print is struck.",
    "pen-over-print": "There is writing on top of the print.",
    "scribble": "Something here is scribbled out, and it may be part of the value.",
    "circled": "The print is circled and nothing is written.",
    "unclear-mark": "There is a mark here whose meaning is not clear.",
    "not-found": "This was not found on the page.",
    "none-chosen": "No tick or circle was seen, though the form asks for one.",
    "unsure-place": "Print or writing near here may belong to this field, or to one next to it.",
    "unexplained-ink": "There is ink here that was not read. It may be faint writing.",
    "blank-not-seen": "The blank or box for this was not found, so what is in it may have been missed.",
    "odd-places": "The filer's other figures have one more place. A last digit may be lost.",
    "stamped-over": "A stamp lies on its print, and no record confirms what is under it.",
    "extra-place": "The filer's other figures have one place fewer. The last 1 may be a tick or a line.",
    "hidden": "Something covers this part of the page.",
    "not-applicable": 'The filer wrote "N/A". It may mean that there is no value; it has not been taken as zero.',
    "see-attached": "The filer points to an attachment, which should have the value.",
    "remark": "There is a remark across this table. It may bear on all of its values.",
    "same-as-what": "The filer says that it is the same, but no print stands here. It may mean last year's value.",
    "ditto": "There is a ditto mark. It may mean the value above.",
    "wavy-line": "A line runs down this column. It may mean that the value above goes on, or that there is none.",
    "row-struck": "The whole row is struck. It may mean that it no longer applies; it has not been taken as zero.",
    "crossed-out": "A large cross or line covers this. It may no longer apply; it has not been taken as zero.",
    "between-places": "This table's figures sit between two columns or rows. Each may belong to its neighbour.",
    "stray-mark": "This mark fits no field.",
    "conflict": "Page {page} gives {other} for the same field.",
    "unknown-code": '"{text}" is no known {described}.',
    "retired-code": "EPA has retired this code.",
    "revised": "The filer has revised this page. On the earlier copy, {who} decided on {decided}.",
    "was-confirmed": "This was confirmed as {confirmed}. With the packet as it is now, it reads as {read}.",
    "read-since": "This has since been read off a page as {read}. Before that, {who} decided on {decided}.",
    "key-in": "Type what the page says.",
    "arithmetic-differs": "The writing seems clear, but the packet's arithmetic would work with {other}.",
    "arithmetic-fails": "This does not agree with {relation}. Either it is misread, or the filer slipped.",
    "near-tie": "This could be more than one {described}.",
    "code-name-disagree": "The code {code} does not agree with the name or CAS number beside it ({clue}).",
    "code-alone": "The code has no readable name beside it to confirm it.",
    "not-in-prior": "{what} is not in last year's records.",
    "marked-identifier": "The {what} is marked in pen. It can be changed only by a Revision Request.",
    "no-identifier": "No {what} was found for what is on this page.",
    "unsure-identifier": "The {what} is hard to read; it was taken as {value}.",
    "near-twin": "{what} {value} would be new, but it is very like {twin}.",
    "other-account": "This form gives the account number {written}, but the site's is {known}.",
    "other-name": "The form says {written}, but last year's record says {known}.",
    "other-year": "This form gives the year {written}. It was put with the site's EIQ for {year}.",
    "between-sites": "This page names no site, and lies between the pages of {before} and {after}.",
    "year-assumed": "The page names no year. It was put with the site's one unconfirmed packet, for {year}.",
    "unreadable-page": "{problem}",
}


def reason(code: str, /, candidates: Iterable[Alternative] = (), **details: object) -> Reason:
    return Reason(code=code, message=_MESSAGES[code].format(**details), candidates=list(candidates))


def offered(matches: Iterable[Match]) -> list[Alternative]:
    return [
        Alternative(value=code.code, probability=round(match.probability, 4), name=code.name * (code.name != code.code))
        for match in matches
        if (code := match.code)
    ]
