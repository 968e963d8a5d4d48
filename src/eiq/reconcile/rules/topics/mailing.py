"""When a submission was sent, and what came with it."""

import re
from collections.abc import Iterator
from datetime import date

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.rules.envelope import usual_due_date
from eiq.reconcile.rules.facts import Facts
from eiq.reconcile.rules.rule import Fault, counted, listed, rule
from eiq.reconcile.submissions.totals import RATES, counted_as

_CALCULATIONS = re.compile(r"CALC|LBS? ?/|\bTPY\b|TONS? ?(/|PER)|=")
_BY_METHOD = {
    "summary results of the stack tests": ("M", re.compile(r"TEST|SAMPLING")),
    "summary Relative Accuracy Test Audit sheets": ("DF", re.compile(r"RATA\b|RELATIVE ?ACCURACY")),
}
# With less print than this, a page may be handwritten, and then it may be anything.
_FEW_WORDS = 15


@rule(
    "postmarked-on-time",
    "warning",
    "Chapter 1, Due Date",
    "A submission is postmarked by its due date. Where no postmark was entered, it is not signed after that day.",
    needs_paper=True,
)
def postmarked_on_time(facts: Facts) -> Iterator[Fault]:
    envelope, year = facts.envelope, facts.submission.year
    if not year:
        return
    due = envelope.due or usual_due_date(year)
    if envelope.postmarked:
        if (late := (envelope.postmarked - due).days) > 0:
            message = f"It was postmarked on {envelope.postmarked}, {counted(late, 'day')} after its due date, {due}."
            yield Fault("", message, basis=(envelope.postmarked, due))
    elif not envelope.revised_pages:
        for row in facts.on_paper("certification", "letter"):
            if (signed := KINDS["date"].parse(row["date"])) and date.fromisoformat(signed) > due:
                message = f"It was signed on {signed}, so it cannot have been postmarked by its due date, {due}."
                yield Fault("", message, [row.key("date")], basis=due)
                return


@rule(
    "attachments",
    "warning",
    "Chapter 1, What Constitutes a Complete Submission?",
    "An inventory comes with sample calculations, with test summaries for method M, and with audit sheets for D and F.",
    needs_paper=True,
)
def attachments(facts: Facts) -> Iterator[Fault]:
    pages = facts.envelope.attachments
    if pages is None or facts.submission.letter or not facts.paths or not facts.papers("certification"):
        return
    if any(len(text.split()) < _FEW_WORDS for text in pages.values()):
        return
    text = " ".join(pages.values()).upper()
    lacking, keys = ["sample calculations"] * (not _CALCULATIONS.search(text)), []
    rows = [path.emissions[code] for path in facts.paths for code in path.rates["annual"]]
    for called, (methods, words) in _BY_METHOD.items():
        users = [row for row in rows if row["method"] and row["method"].upper() in methods]
        if users and not words.search(text):
            lacking.append(f"{called} (method {users[0]['method']} on {users[0].called})")
            keys.append(users[0].key("method"))
    if lacking:
        yield Fault("", f"No attachment was found with {listed(lacking, 'or')}.", keys, basis=lacking)


@rule(
    "revision-complete",
    "warning",
    "Chapter 7, Revising an EI",
    "Revised pages come with a signed cover letter, and with new criteria totals if they change a rate.",
    needs_paper=True,
)
def revision_complete(facts: Facts) -> Iterator[Fault]:
    envelope, submission = facts.envelope, facts.submission
    if not (revised := envelope.revised_pages):
        return
    arrived = {key: entry for key, entry in submission.stated.items() if entry.page in revised}
    signature = Key("letter", "", "", "", "", "signed")
    lacking, keys = [], []
    if signature in arrived and arrived[signature].value != "Y" and not submission.letter:
        lacking, keys = ["a signature on their cover letter"], [signature]
    elif signature not in arrived and not any(page in revised for page in envelope.attachments or ()):
        lacking = ["a signed cover letter that gives the reason"]
    changed = [
        key
        for key, entry in arrived.items()
        if key.record == "emission"
        and key.field in RATES
        and counted_as(key.item, facts.tables["contaminants"])
        and not kind_of(key.record, key.field).same(entry.value or "0", envelope.revised_from.get(key) or "0")
    ]
    if changed and not any(key.record == "totals" for key in arrived):
        lacking.append("updated criteria emissions totals (page 3 of the EIQ)")
        keys += changed
    if lacking:
        yield Fault("", f"The revised pages came without {listed(lacking, 'or')}.", keys, basis=lacking)
