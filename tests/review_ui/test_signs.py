"""One mark over several fields is one doubt."""

import pytest

from eiq.extract.readings import Sign
from eiq.workspace.models import Packet, Record
from eiq.workspace.oversight.measures import open_work
from eiq.workspace.upkeep.catching_up import refresh_open
from tests.built_pages import Print, arrive, page, recorded, row, signed_in
from tests.store_support import decide, value_of

pytestmark = pytest.mark.usefixtures("workspace")
BOX = (0.1, 0.2, 0.6, 0.4)
RATES = {"A": "10.25", "B": "4.125", "C": "27.5"}


def under_a_mark(code="crossed-out", may_mean=()):
    """Three rates are under the mark. A name between them is hard to read."""
    rates = [row("emission", fin, "STACK", "70400", annual=Print(rate)) for fin, rate in RATES.items()]
    reading = page(rates[0], row("facility", "A", name={"BOILER": 0.5}), *rates[1:])
    for cell in (cell for group in reading.groups for cell in group.cells if cell.name == "annual"):
        cell.sign, cell.may_mean = Sign(code=code, box=BOX), list(may_mean)
    return reading


class Screen:
    def __init__(self, packet, **permissions):
        self.address, self.client = f"/packets/{packet.pk}", signed_in("reviewer", **permissions)

    def get(self, what="next"):
        return self.client.get(f"{self.address}/{what}").json()

    def post(self, what, **fields):
        return self.client.post(f"{self.address}/{what}", fields, headers={"accept": "application/json"})

    def answer(self, shown, answer):
        seen = ",".join(f"{each['id']}:{each['revision']}" for each in shown["sign"]["fields"])
        return self.post("sign", fields=seen, answer=answer, after=shown["place"])


def rates_of(packet):
    return dict(packet.values.filter(field="annual").values_list("fin", "value"))


def test_it_counts_once_and_comes_up_once_in_either_direction():
    screen = Screen(packet := arrive(under_a_mark()))
    first = screen.get()
    shown = first["value"]
    assert (packet.doubt_count, first["remaining"], open_work()["doubts"]) == (2, 2, 2)
    assert (tuple(shown["sign"]["box"]), len(shown["sign"]["fields"])) == (BOX, 3)
    name = screen.get(f"next?after={shown['place']}")["value"]
    assert name["value"] == "BOILER"
    assert screen.get(f"next?after={name['place']}")["value"] == shown
    assert screen.get(f"next?after={shown['place']}&back")["value"] == name


def test_the_same_box_on_two_pages_is_two_doubts():
    other = under_a_mark()
    for group in other.groups:
        group.item = group.item and "90300"
    other.groups = [group for group in other.groups if group.item]
    assert arrive(under_a_mark(), other).doubt_count == 3


@pytest.mark.parametrize(("answer", "rates"), [("keep", RATES), ("take", dict.fromkeys(RATES, "0"))])
def test_one_action_settles_all_and_one_undoes_it(answer, rates):
    screen = Screen(packet := arrive(under_a_mark()))
    done = screen.answer(screen.get()["value"], answer).json()
    assert (done["remaining"], done["value"]["value"], rates_of(packet)) == (1, "BOILER", rates)
    refresh_open([packet])
    assert (Packet.objects.get().doubt_count, rates_of(packet)) == (1, rates)
    (line,) = packet.events.filter(action__in=("accepted", "corrected"))
    assert (tuple(line.box), "27.5" in line.old, line.old == line.new) == (BOX, True, answer == "keep")
    undone = screen.post("undo", event=done["event"]).json()
    assert (undone["remaining"], len(undone["value"]["sign"]["fields"]), rates_of(packet)) == (2, 3, RATES)


def test_a_field_can_be_set_by_itself_and_is_then_left_alone():
    screen = Screen(packet := arrive(under_a_mark()))
    stale, own = screen.get()["value"], value_of(packet, fin="A", field="annual")
    assert "sign" not in screen.get(f"values/{own.pk}")["value"]
    decide(own, "7")
    assert screen.answer(stale, "take").json()["overtaken"]
    assert rates_of(packet) == RATES | {"A": "7"}
    now = screen.get(f"values/{value_of(packet, fin='B').pk}?with-sign")
    assert (now["remaining"], len(now["value"]["sign"]["fields"])) == (2, 2)
    event = screen.answer(now["value"], "take").json()["event"]
    assert rates_of(packet) == {"A": "7", "B": "0", "C": "0"}
    decide(value_of(packet, fin="C"), "8", who="sam")
    assert screen.post("undo", event=event).json()["overtaken"]
    assert rates_of(packet) == {"A": "7", "B": "0", "C": "8"}


@pytest.mark.parametrize(("code", "may_mean"), [("see-attached", ()), ("wavy-line", ["2..x"])])
def test_a_mark_that_offers_no_fit_value_changes_none(code, may_mean):
    screen = Screen(packet := arrive(under_a_mark(code, may_mean)))
    shown = screen.get()["value"]
    assert not shown["sign"]["has_an_offer"]
    screen.answer(shown, "take")
    assert rates_of(packet) == RATES


def test_fields_that_are_not_under_the_mark_cannot_be_settled_with_it():
    screen = Screen(packet := arrive(under_a_mark()))
    for seen in (",".join(f"{each.pk}:{each.revision}" for each in packet.values.all()), "", "x:y"):
        assert "error" in screen.post("sign", fields=seen, answer="take").json()
    assert Packet.objects.get().doubt_count == 2


def test_a_mark_on_a_page_that_prints_a_secret_is_left_for_someone_who_may_see_it():
    rates = [("emission", fin, "STACK", "70400", "annual", rate) for fin, rate in RATES.items()]
    recorded(2010, [*rates, ("facility", "A", "", "", "name", "BOILER")])
    Record.objects.filter(fin="C").update(confidential=True)
    screen, cleared = Screen(packet := arrive(under_a_mark())), Screen(packet, confidential=True)
    assert (screen.get()["confidential"], screen.get()["value"]) == (2, None)  # the name is on that page too
    assert screen.answer(cleared.get()["value"], "take").status_code == 403
    assert cleared.answer(cleared.get()["value"], "take").json()["remaining"] == 1
    assert rates_of(packet) == {"A": "0", "B": "0", "C": "0"}
