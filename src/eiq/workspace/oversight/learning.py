"""Adapts reading and confidence to what this workspace's reviewers have settled, and takes that back."""

from collections.abc import Iterator
from dataclasses import asdict

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Greatest

from eiq.errors import NotAllowedError
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.reconcile.assembly.packet_fields import PacketFields
from eiq.reconcile.evidence.learning import LEAST_PACKETS, LEAST_WRITTEN, Pupil, Settled, Truth, written_in
from eiq.reconcile.records import Key
from eiq.workspace.models import OPEN, Learning, Packet, Value
from eiq.workspace.reference.circumstances import office_circumstances
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.safekeeping.history import log
from eiq.workspace.upkeep.values.corrections import corrected_reading

_MOST_FIELDS = 40_000


class TooLittleError(NotAllowedError):
    """There is not yet enough to learn from."""


def learn(who: str) -> Learning:
    """Whether or not it takes effect, the trial is kept."""
    models = shipped_recognisers().name
    packets = list(_settled(models))
    if len(packets) < LEAST_PACKETS or written_in(packets) < LEAST_WRITTEN:
        raise TooLittleError(
            f"Learning needs {LEAST_PACKETS} confirmed packets with {LEAST_WRITTEN} handwritten numbers among them, "
            f"read by this release and not confidential. There are {len(packets)}, with {written_in(packets)}."
        )
    before, after, lesson = Pupil(models, code_tables()["contaminants"], office_circumstances()).learn(packets)
    with transaction.atomic():
        learning = Learning.objects.create(
            who=who,
            packet_count=len(packets),
            before=asdict(before),
            after=asdict(after),
            name=lesson.name if lesson else "",
            lesson=lesson.model_dump(mode="json") if lesson else None,
        )
        log(who, "learned", new=learning.name, note=learning.verdict)
        if lesson:
            _reconcile_open_later()
    return learning


@transaction.atomic
def undo_learning(who: str) -> Learning:
    """The lesson before it, if there is one, is in effect again."""
    learning = Learning.standing().select_for_update().first()
    if learning is None:
        raise NotAllowedError("Nothing that was learned is in effect.")
    learning.undone_by = who
    learning.save(update_fields=["undone_by"])
    log(who, "undid learning", old=learning.name)
    _reconcile_open_later()
    return learning


def _reconcile_open_later() -> None:
    due = Greatest("due", int(Packet.Due.RECONCILING))
    Packet.objects.filter(OPEN).update(due=due, revision=F("revision") + 1, merge_count=F("merge_count") + 1)


def _settled(models: str) -> Iterator[Settled]:
    """The latest first."""
    room = _MOST_FIELDS
    confirmed = Packet.objects.filter(state=Packet.State.CONFIRMED, field_count__lte=room // LEAST_PACKETS)
    for packet in confirmed.only("rn", "year").order_by("-updated_at", "-pk").iterator():
        pages = packet.pages.filter(superseded=False).order_by("position")
        readings = {page.position: corrected_reading(page) for page in pages}
        if all(reading.models != models for reading in readings.values()):
            continue
        proposed = PacketFields(readings, last_year(packet.rn, packet.year).records, code_tables()).fields
        fields, truth = [field for field in proposed if field.mark != "stray"], _truth(packet)
        own = {field.key: truth[field.key] for field in fields if field.models == models and field.key in truth}
        if own:
            yield Settled(fields, own)
        if (room := room - len(fields)) < 0:
            return


def _truth(packet: Packet) -> dict[Key, Truth]:
    values = packet.values.filter(role=Value.Role.FIELD, removed=False, confidential=False, page__confidential=False)
    return {
        Key._make(key): Truth(value, "blind" if outcome else "decided" if decided_by else "")
        for *key, value, decided_by, outcome in values.values_list(
            *Key._fields, "value", "decided_by", "blind_check__outcome"
        )
        if outcome != "disputed"
    }
