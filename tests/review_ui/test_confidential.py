import pytest

from eiq.reconcile.records import Key
from eiq.workspace.models import Record
from eiq.workspace.oversight import users
from eiq.workspace.oversight.policy import change_policy
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.values.amending import amend
from eiq.workspace.years.export import Export
from eiq.workspace.years.gaps import recover
from eiq.workspace.years.imports import import_prior
from tests.built_pages import Print, arrive, page, row, signed_in
from tests.store_support import decide, settle, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
SECRET = "9876"


@pytest.fixture
def packet():
    """The hours are more than a year has, so a finding quotes them."""
    change_policy("sue", blind_share="100")
    secrets = row("facility", "A", annual_hours=SECRET, comment={f"MIX {SECRET}": 0.5}, plant_id=f"P{SECRET}")
    return arrive(page(row("site", company="OPEN GAS")), page(secrets, stamps=["CONFIDENTIAL"]))


def everything_shown(client, packet):
    own = [f"/packets/{packet.pk}{part}" for part in ("", "/review", "/history", "/letter", "/next", "/checks")]
    own += [f"/packets/{packet.pk}/values/{value.pk}" for value in packet.values.all()]
    own += [f"/pages/{page.pk}" for page in packet.pages.all()]
    own += ["/", "/grid", "/export/file?year=2011&format=csv&unconfirmed&what=changes"]
    return {address: client.get(address).getvalue().decode() for address in own}


def exported(year, **options):
    return b"".join(Export(year, **options).chunks("csv")).decode()


def test_only_the_permission_shows_values_findings_and_history(packet):
    cleared, other = signed_in("reviewer", confidential=True), signed_in("supervisor")

    def telling(client):
        shown = everything_shown(client, packet)
        return {address.replace(f"/packets/{packet.pk}", "") for address, text in shown.items() if SECRET in text}

    assert telling(other) == set()
    assert telling(cleared) >= {"", "/letter", "/next", "/grid"}
    cleared.post(f"/packets/{packet.pk}/letter/save", {"revision": 0, "text": f"Your {SECRET} hours"})
    settle(packet)
    assert telling(other) == set()
    assert "/history" in telling(cleared)


def test_only_the_permission_gives_pictures_files_and_changes(packet):
    value = value_of(packet, field="annual_hours")
    gets = [f"/pages/{value.page_id}/image", f"/values/{value.pk}/crop", f"/files/{value.page.file_id}"]
    gets.append("/export/file?year=2011&format=csv&confidential")
    posts = [f"/packets/{packet.pk}/values/{value.pk}/decide", f"/blind/{value.pk}/key"]
    posts += [f"/pages/{value.page_id}/{verb}" for verb in ("key-in", "move", "confidential")]
    for confidential in (False, True):
        client = signed_in("supervisor", confidential)
        codes = [client.get(each).status_code for each in gets] + [client.post(each).status_code for each in posts]
        assert {code == 403 for code in codes} == {not confidential}


def test_those_without_it_are_told_that_doubts_remain_and_get_no_such_blind_check(packet):
    client = signed_in("reviewer")
    answer = client.get(f"/packets/{packet.pk}/next").json()
    assert (answer["value"], answer["remaining"], answer["confidential"]) == (None, 0, 1)
    assert "1 waiting" in client.get("/blind", follow=True).text


def test_exports_leave_the_values_out_unless_asked_and_they_load_back_as_confidential(packet, tmp_path):
    settle_and_confirm(packet)
    assert ("OPEN GAS" in exported(2011), SECRET in exported(2011)) == (True, False)
    (file := tmp_path / "all.csv").write_text(exported(2011, confidential=True).replace(",2011,", ",2001,"))
    import_prior(file, "ann")
    loaded = Record.objects.filter(inventory__year=2001)
    assert {(SECRET in record.value, record.confidential) for record in loaded} == {(True, True), (False, False)}


def test_values_stay_confidential_in_later_years(packet):
    settle_and_confirm(packet)
    later = arrive(page(row("site", company=Print("OPEN GAS")), row("facility", "A", annual_hours="100")), year=2012)
    assert SECRET not in "".join(everything_shown(signed_in("supervisor"), later).values())
    settle_and_confirm(later)
    assert SECRET not in exported(2012) + exported(2012, changes=True)
    assert (",100\r" in exported(2012), SECRET in exported(2012, confidential=True)) == (True, True)


def test_a_person_can_put_the_mark_on_and_take_it_off(packet):
    public, marked = packet.pages.order_by("position")
    decide(value_of(packet, field="company"))
    page_edits.mark_confidential(public, True, "rita")
    page_edits.mark_confidential(marked, False, "rita")
    assert ("OPEN GAS" in (text := exported(2011, unconfirmed=True)), SECRET in text) == (False, True)


def test_the_permission_outlasts_a_change_of_role():
    user = users.add_user("rita", ["intake"], None, confidential=True)
    users.change_user("rita", ["reviewer"])
    assert users.abilities(user) == {*users.ROLES["reviewer"], "confidential"}
    users.change_user("rita", confidential=False)
    assert users.abilities(user) == users.ROLES["reviewer"]


@pytest.mark.parametrize("then", [("9876,N", "9876,Y"), ("9876,Y", "9875,N"), ("9876,N", "9875,Y")])
def test_a_load_sets_the_mark_on_a_value_that_is_there_and_never_lifts_it(tmp_path, then):
    later = arrive(page(row("facility", "A", annual_hours=Print(SECRET))), year=2012)
    for ending in then:
        table = f"rn,year,record,fin,field,value,confidential\n{later.rn},2011,facility,A,annual_hours,{ending}"
        (tmp_path / "prior.csv").write_text(table)
        import_prior(tmp_path / "prior.csv", "ann")
    assert (Record.objects.get().confidential, later.pages.get().confidential) == (True, True)


def test_a_year_that_was_recovered_from_a_page_follows_it():
    packet = arrive(page(row("facility", "A", annual_hours=Print(SECRET))), year=2012)
    recover(packet.rn, 2011, "sue")
    assert SECRET in exported(2011)
    page_edits.mark_confidential(packet.pages.get(), True, "rita")
    assert SECRET not in exported(2011)


@pytest.mark.parametrize("is_marked_first", [True, False])
def test_no_report_of_a_later_year_quotes_the_print_that_a_person_replaced(is_marked_first):
    names = {"annual_hours": SECRET, "plant_id": f"P{SECRET}", "comment": f"C{SECRET}"}
    settle_and_confirm(earlier := arrive(page(row("facility", "A", **names))))

    def mark():
        lifecycle.reopen(earlier.pk, "sue")
        page_edits.mark_confidential(earlier.pages.get(), True, "rita")

    if is_marked_first:
        mark()
    later = arrive(page(row("facility", "A", **{name: Print(text) for name, text in names.items()})), year=2012)
    for name in ("annual_hours", "plant_id"):
        decide(value_of(later, field=name), "100")
    settle_and_confirm(later)
    for name in ("plant_id", "comment"):
        amend(later.pk, Key("facility", "A", "", "", "", name), "NEW", "a letter", "sue")
    if not is_marked_first:
        mark()
    reports = "".join(exported(2012, changes=True, sources=True, as_filed=as_filed) for as_filed in (False, True))
    assert (SECRET in reports, "annual_hours,100," in reports) == (False, True)
