"""What the forms and letters do to a year's records once a packet is confirmed."""

import pytest

from eiq.errors import NotAllowedError
from eiq.extract.readings import PageReading
from eiq.workspace.reference.outlines import outlines
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.packets.confirming import confirm
from eiq.workspace.review.repairs import keying
from eiq.workspace.review.values.decisions import UnlistedCodeError
from eiq.workspace.upkeep.catching_up import up_to_date
from tests.built_pages import Print, arrive, nox, page, recorded, records_of, row, signed_in
from tests.store_support import decide, findings, settle, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
LAST_YEAR = [
    ("facility", "A", "", "", "name", "BOILER"),
    ("emission", "A", "STACK", "70400", "annual", "10"),
    ("emission", "A", "STACK", "70400", "ozone", "55"),
    ("emission", "A", "STACK", "70400", "ee", "2"),
    ("totals", "", "", "NOX", "annual", "10"),
]


def unreadable():
    return arrive(PageReading(kind="unreadable", problems=["It is too faint."]))


def asking_for(requested):
    recorded(2010, [*LAST_YEAR, ("facility", "TAKEN", "", "", "name", "TANK")])
    request = row("revision", item="FIN 1", existing="A", requested=requested), row("revision", reason="NEW OWNER")
    return arrive(page(nox("A", "12")), page(*request, form="revision-request"))


def test_a_rename_waits_for_approval_and_then_keeps_its_link_to_earlier_years():
    settle(packet := asking_for("B"))
    with pytest.raises(NotAllowedError, match="Approve or decline"):
        confirm(packet.pk, up_to_date(packet.pk).revision, "rita")
    ruling = {"what": "fin", "existing": "A", "requested": "B", "approve": ""}
    signed_in("reviewer").post(f"/packets/{packet.pk}/rename", ruling)
    settle_and_confirm(packet)
    records = records_of(2011)
    assert records.items() >= {"facility B formerly": "A", "facility B name": "BOILER"}.items()
    assert (records["emission B STACK 70400 annual"], [key for key in records if " A " in key]) == ("12", [])
    arrive(page(nox("B", Print("13"))), year=2012)
    assert [each["message"] for (rule, _), each in findings(packet).items() if rule == "differs-from-next-year"] == [
        "The 2012 printout has 13 where this packet has 12."
    ]


def test_a_rename_to_a_name_in_use_can_only_be_declined():
    packet = asking_for("TAKEN")
    with pytest.raises(NotAllowedError, match="another FIN has that name"):
        lifecycle.rule_on_rename(packet.pk, "fin", "A", "TAKEN", True, "rita")
    lifecycle.rule_on_rename(packet.pk, "fin", "A", "TAKEN", False, "rita")
    settle_and_confirm(packet)
    assert (records_of(2011)["facility A name"], records_of(2011)["facility TAKEN name"]) == ("BOILER", "TANK")


def test_an_approval_lapses_when_the_name_is_corrected():
    packet = asking_for("B")
    lifecycle.rule_on_rename(packet.pk, "fin", "A", "B", True, "rita")
    decide(value_of(packet, field="requested"), "B2")
    assert up_to_date(packet.pk).unruled_rename_count == 1


def test_a_first_inventory_of_forms_alone_confirms_to_its_records():
    packet = arrive(
        page(row("site", company="NEW GAS"), form="account-information"),
        page(row("facility", "A", name="BOILER"), form="facility-combustion"),
        page(row("point", epn="STACK", name="MAIN"), form="point-stack"),
        page(nox("A", "12"), form="path-emissions"),
    )
    assert packet.doubt_count == 0
    settle_and_confirm(packet)
    assert records_of(2011) == {
        "site company": "NEW GAS",
        "facility A name": "BOILER",
        "point STACK name": "MAIN",
        "emission A STACK 70400 annual": "12",
    }


@pytest.mark.parametrize("keyed", [False, True])
def test_an_insignificant_change_letter_carries_annual_and_ozone_rates_forward(keyed):
    recorded(2010, LAST_YEAR)
    form = "letter-insignificant-change"
    if keyed:
        keying.key_in((packet := unreadable()).pages.get(), form, keying.Owner(), "rita")
    else:
        packet = arrive(page(row("letter", kind="INSIGNIFICANT CHANGE"), form=form))
    settle_and_confirm(packet)
    assert records_of(2011) == {
        "facility A name": "BOILER",
        "emission A STACK 70400 annual": "10",
        "emission A STACK 70400 ozone": "55",
        "letter kind": "INSIGNIFICANT CHANGE",
    }


def test_a_forms_choices_are_keyed_as_they_are_printed_under_the_name_in_use():
    recorded(2010, [("facility", "UNIT 1", "", "", "name", "OLD")])
    keying.key_in((packet := unreadable()).pages.get(), "facility-combustion", keying.Owner("unit1"), "rita")
    with pytest.raises(UnlistedCodeError, match="choices are: Boiler-EGU"):
        decide(profile := value_of(packet, field="profile"), "toaster")
    decide(profile, "ic engine")
    decide(value_of(packet, item="FIRING TYPE"), "tan")
    settle_and_confirm(packet)
    assert records_of(2011) == {
        "facility UNIT 1 name": "OLD",
        "facility UNIT 1 group": "COMBUSTN",
        "facility UNIT 1 profile": "I.C. ENGINE",
        "facility UNIT 1 FIRING TYPE value": "TANGENTIAL",
    }


def test_rows_without_a_name_are_added_under_the_next_number():
    paper = (packet := unreadable()).pages.get()
    keying.key_in(paper, "throughput-combustion", keying.Owner("A"), "rita")
    keying.add_row(paper, "throughput-combustion", keying.Owner("A"), "", "rita")
    keying.add_row(paper, "revision-request", keying.Owner(), "", "rita")
    assert set(packet.values.filter(field__in=("material", "existing")).values_list("record", "fin", "item")) == {
        ("throughput", "A", "1"),
        ("throughput", "A", "2"),
        *(("revision", "", f"{what} 1") for what in ("FIN", "EPN", "CIN")),
    }


def test_every_layout_has_something_to_key_in():
    assert len(outlines()) > 35
    assert [name for name, outline in outlines().items() if not outline.boxes and not outline.tables] == []
