"""Learning from an office whose fours the reader takes for nines."""

import random
from itertools import count

import pytest

from eiq.errors import NotAllowedError
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.workspace.models import Event, Learning, Page
from eiq.workspace.oversight import blind_checks
from eiq.workspace.oversight.learning import TooLittleError, learn, undo_learning
from eiq.workspace.oversight.policy import change_policy
from eiq.workspace.review.packets.confirming import confirm_clean
from eiq.workspace.upkeep.catching_up import up_to_date
from tests.built_pages import arrive, page, row, signed_in
from tests.store_support import decide, value_of
from tests.support import shapes_of

pytestmark = pytest.mark.usefixtures("workspace")

_sites = count(100_000_001)
MISREAD = {"295": 0.6, "245": 0.39}


def packet_of(*written, **changes):
    """Each is what was written, with what was read. The form is another agency's, which no rule judges."""
    rows = (row("facility", f"F{index}", annual_hours=read) for index, (_, read) in enumerate(written))
    reading = page(*rows).model_copy(update={"form": "other", "models": shipped_recognisers().name})
    for index, (group, (text, _)) in enumerate(zip(reading.groups, written, strict=True)):
        group.cells[0] = group.cells[0].model_copy(update=changes if index < 20 else {})
        group.cells[0].written.shapes = shapes_of(text, index % 3)
    return arrive(reading, rn=f"RN{next(_sites)}")


def settled_office(packets=6, **changes):
    picker = random.Random(0)
    for _ in range(packets):
        texts = [picker.choice(["48", "34", "96", "59", "424", "25"]) for _ in range(52)]
        packet = packet_of(*((text, text) for text in texts), **changes)
        for doubt in packet.values.filter(is_doubt=True):
            decide(doubt)
    confirm_clean("sue")


@pytest.fixture
def office(workspace):
    """Its look of paper raises one false alarm again and again."""
    settled_office(doubts=["unclear-mark"])


def proposal(packet):
    value = value_of(up_to_date(packet.pk), fin="F0")
    return value.value, value.is_doubt


def test_with_too_little_it_says_how_much_it_needs():
    settled_office(2)
    with pytest.raises(TooLittleError, match=r"needs 6 confirmed packets with 300 .* There are 2, with 104"):
        learn("sue")
    assert not Learning.objects.exists()


def test_a_lesson_reads_the_offices_hands_and_drops_its_false_alarm_until_it_is_undone(office):
    misread, marked = packet_of(("245", MISREAD)), packet_of(("48", "48"), doubts=["unclear-mark"])
    crumbled = packet_of(("48", "48"), doubts=["unexplained-ink"])
    assert [*map(proposal, (misread, marked))] == [("295", True), ("48", True)]
    done = learn("sue")
    assert (done.before["to_review"], done.after["to_review"], done.after["silent_errors"]) == (120, 0, 0)
    assert [*map(proposal, (misread, marked, crumbled))] == [("245", True), ("48", False), ("48", True)]
    assert value_of(marked).proposal.lesson == done.name
    undo_learning("sue")
    assert [*map(proposal, (misread, marked))] == [("295", True), ("48", True)]
    assert list(Event.objects.filter(who="sue", packet=None).values_list("action", flat=True).order_by("pk")) == [
        "learned",
        "undid learning",
    ]
    with pytest.raises(NotAllowedError, match="Nothing that was learned"):
        undo_learning("sue")


def test_an_alarm_that_was_true_in_a_packet_left_out_stays(office):
    packet = packet_of(("48", "48"), doubts=["unclear-mark"])
    decide(value_of(packet), "148")
    confirm_clean("sue")
    assert learn("sue").name == ""
    assert proposal(packet_of(("48", "48"), doubts=["unclear-mark"])) == ("48", True)


def test_an_error_that_the_blind_check_found_stands_for_its_share_of_the_unchecked(office):
    change_policy("sue", blind_share="100")
    for index, value in enumerate(blind_checks.waiting()[:4]):
        blind_checks.key_blind(value.pk, value.value if index else "7", "rita")
    blind_checks.look_again(blind_checks.disputed().get().pk, "7", "rita")
    before = learn("sue").before
    assert (before["silent_errors"], before["silent_estimate"]) == (1, (312 - 120) / 4)


def test_confidential_pages_are_left_out(office):
    Page.objects.filter(pk=Page.objects.first().pk).update(confidential=True)
    with pytest.raises(TooLittleError, match="There are 5"):
        learn("sue")


def test_a_supervisor_runs_it_and_undoes_it_in_the_site(office):
    client = signed_in("supervisor")
    shown = client.post("/supervision/learn", follow=True).text
    assert "It takes effect" in shown
    assert 'Fields to review</th><td class="number">120</td>' in shown
    assert "Nothing that was learned is in effect" in client.post("/supervision/learn/undo", follow=True).text
