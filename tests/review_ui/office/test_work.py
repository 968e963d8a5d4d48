"""Handing out packets, and their notes and tags."""

from datetime import date

import pytest

from eiq.workspace.models import Batch, Docket, SourceFile
from eiq.workspace.office import assignments, dockets
from eiq.workspace.oversight import users
from tests.built_pages import arrive, nox, page, row, signed_in
from tests.office_support import name_of, received_on, said
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")
DOUBT = nox("A", {"12": 0.5, "17": 0.5})


@pytest.fixture
def packets():
    """Oldest first, which is not the order in which they were scanned."""
    made = {day: arrive(page(DOUBT), rn=f"RN1000000{day}") for day in (20, 10, 30)}
    return [received_on(made[day], date(2012, 3, day)) for day in sorted(made)]


def given_to(client, **fields):
    return client.post("/next-packet", fields).url


def test_each_reviewer_is_given_the_oldest_packet_that_no_one_has_and_keeps_it(packets):
    first, second, third = (f"/packets/{each.pk}/review" for each in packets)
    rita, raul = signed_in("reviewer"), signed_in("reviewer")
    assert [given_to(each) for each in (rita, raul, rita)] == [first, second, first]
    own = rita.get("/?state=mine").text
    assert [each.rn in own for each in packets] == [True, False, False]
    assert f"With {name_of(rita)}" in raul.get(f"/packets/{packets[0].pk}").text
    settle_and_confirm(packets[0])
    assert given_to(rita, after=packets[0].pk) == third
    assert (
        said(rita.post("/next-packet", {"after": packets[2].pk}, follow=True)) == "No other packet is waiting for you."
    )


def test_two_who_ask_at_once_do_not_get_one_packet(packets):
    assert [assignments._claim(packets[0].pk, "", who) for who in ("rita", "raul")] == [True, False]


def test_a_supervisor_assigns_and_reassigns_and_a_reviewer_hands_back(packets):
    sue, rita, raul = signed_in("supervisor"), signed_in("reviewer"), signed_in("reviewer")

    def assign(to, *chosen):
        return said(sue.post("/supervision/work/assign", {"to": to, "packet": [e.pk for e in chosen]}, follow=True))

    assert assign(name_of(rita), *packets[1:]) == f"Assigned 2 packets to {name_of(rita)}."
    assert assign(name_of(signed_in("intake")), packets[0]).endswith("is no reviewer or supervisor.")
    assert given_to(rita) == f"/packets/{packets[1].pk}/review"
    assert "A supervisor can reassign it" in said(raul.post(f"/packets/{packets[1].pk}/take", follow=True))
    assign(name_of(raul), packets[1])
    rita.post(f"/packets/{packets[2].pk}/take", {"back": ""})
    assert dict(Docket.objects.values_list("packet", "assignee")) == {packets[1].pk: name_of(raul), packets[2].pk: ""}
    listed = sue.get("/supervision/work?with=").text
    assert [each.rn in listed for each in packets] == [True, False, True]
    assert [each.new for each in packets[1].events.filter(action="assigned")] == [name_of(rita), name_of(raul)]


def test_work_that_a_reviewer_cannot_do_now_is_passed_over(packets):
    received_on(arrive(page(DOUBT, stamps=["CONFIDENTIAL"])), date(2012, 1, 1))
    SourceFile.objects.filter(batch=Batch.objects.get(received_on="2012-03-10")).update(state="waiting")
    dockets.set_dates(packets[1], "sue", reply_by=date(2012, 5, 1))
    assignments.assign(packets[2:], leaver := name_of(signed_in("reviewer")), "sue")
    assert given_to(rita := signed_in("reviewer")) == "/"
    users.change_user(leaver, active=False)
    assert given_to(rita) == f"/packets/{packets[2].pk}/review"


def test_notes_and_tags_stay_text_and_a_tag_lists_its_packets(packets):
    ann, own = signed_in("intake"), f"/packets/{packets[0].pk}"
    shown = ann.post(f"{own}/notes/add", {"text": "Called <b>Maria</b>.\r\nNo answer."}, follow=True).text
    assert "Called &lt;b&gt;Maria&lt;/b&gt;.<br>No answer." in shown
    assert "A note has from 1" in said(ann.post(f"{own}/notes/add", {"text": " "}, follow=True))
    ann.post(f"{own}/tags", {"tags": "Call  back, R&D, call back"})
    assert [each.name for each in packets[0].tags.all()] == ["call back", "r&d"]
    listed = ann.get("/", {"tag": "r&d"}).text
    assert [each.rn in listed for each in packets] == [True, False, False]
    ann.post(f"{own}/tags", {"remove": "r&d"})
    assert packets[0].rn not in ann.get("/", {"tag": "r&d"}).text


def test_a_note_on_a_confidential_packet_is_kept_from_those_without_the_permission():
    packet = arrive(page(row("facility", "A", annual_hours="9876"), stamps=["CONFIDENTIAL"]))
    cleared, other, notes = signed_in("reviewer", True), signed_in("supervisor"), f"/packets/{packet.pk}/notes"
    cleared.post(f"{notes}/add", {"text": "9876 hours?"})
    other.post(f"{notes}/add", {"text": "Please look"})
    assert [
        ("9876 hours" in text, "Please look" in text) for text in (cleared.get(notes).text, other.get(notes).text)
    ] == [(True, True), (False, True)]
