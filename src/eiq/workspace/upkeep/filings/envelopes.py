"""What the workspace knows of how a packet came: its postmark, its attachments and its revisions."""

from eiq.reconcile.records import Key
from eiq.reconcile.rules.envelope import ATTACHED, Envelope
from eiq.workspace.models import Docket, DueDate
from eiq.workspace.upkeep.filings.inventories import Filing


def envelope_of(filing: Filing) -> Envelope:
    packet, submission = filing.packet, filing.submission
    pages = packet.pages.filter(superseded=False)
    attached = pages.filter(kind__in=ATTACHED).values_list("position", "text__words")
    earlier = packet.versions.filter(number=packet.version - 1).values_list("values", flat=True).first()
    return Envelope(
        marked=filing.confidential | set(map(submission.renamed, filing.confidential_last_year)),
        attachments={position: " ".join(word for word, _ in words or ()) for position, words in attached},
        postmarked=Docket.objects.filter(packet=packet).values_list("postmarked_on", flat=True).first(),
        due=DueDate.objects.filter(year=packet.year).values_list("day", flat=True).first(),
        revised_pages=set()
        if earlier is None
        else set(pages.filter(version=packet.version).values_list("position", flat=True)),
        revised_from={submission.renamed(Key(*key)): value for *key, value in earlier or ()},
    )
