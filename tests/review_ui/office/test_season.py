import csv
import io
from datetime import date

import pytest
from openpyxl import load_workbook

from eiq.workspace.models import Record
from eiq.workspace.office import season
from eiq.workspace.office.replies import reply_date_in
from eiq.workspace.review.packets.letters import save_letter
from tests.built_pages import RN, arrive, nox, page, recorded, row, signed_in
from tests.office_support import received_on, said, text_of
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")


def listed(name, *columns):
    file = signed_in("reviewer").get("/season/file", {"year": 2011, "list": name, "format": "csv"})
    return [tuple(each[column] for column in columns) for each in csv.DictReader(io.StringIO(file.getvalue().decode()))]


@pytest.mark.parametrize(("year", "day"), [(2010, "2011-03-31"), (2011, "2012-04-02"), (2012, "2013-04-01")])
def test_the_due_date_is_march_31_or_the_next_business_day(year, day):
    assert str(season.due_date(year)) == day


def test_those_who_filed_last_year_and_not_this_year_are_listed_with_their_public_contact():
    contact = [("contact", "", "", "ei", "name", "JO DOE"), ("contact", "", "", "ei", "phone", "(512)555-0199")]
    for rn in (RN, "RN200000002"):
        recorded(2010, [("site", "", "", "", "company", "=GAS"), *contact], rn)
    recorded(2009, contact, "RN300000003")
    arrive(page(row("site", company="ON PAPER")), year=2010, rn="RN400000004")
    arrive(page(nox("A", "1")))
    Record.objects.filter(field="phone").update(confidential=True)
    assert listed("not-filed", "rn", "company", "contact", "phone") == [
        ("RN200000002", "'=GAS", "JO DOE", ""),
        ("RN400000004", "ON PAPER", "", ""),
    ]
    client = signed_in("reviewer")
    assert "Not filed 2" in text_of(shown := client.get("/season")) and "0199" not in shown.text
    book = load_workbook(io.BytesIO(client.get("/season/file?year=2011&list=not-filed&format=xlsx").getvalue()))
    assert (book.active["B2"].value, book.active["B2"].data_type) == ("=GAS", "s")


def test_lateness_goes_by_the_postmark_and_says_when_there_is_none():
    days = {"1": date(2012, 4, 2), "2": date(2012, 4, 5), "3": date(2012, 4, 5), "4": date(2012, 4, 5)}
    packets = {n: received_on(arrive(page(nox("A", "1")), rn=f"RN10000000{n}"), day) for n, day in days.items()}
    ann, sue = signed_in("intake"), signed_in("supervisor")

    def postmark(number, day):
        return said(ann.post(f"/packets/{packets[number].pk}/dates", {"postmarked_on": day}, follow=True))

    postmark("3", "2012-04-02")
    postmark("4", "2012-04-04")
    assert "cannot be after 2012-04-05" in postmark("2", "2012-04-06") and "not a day" in postmark("2", "soon")
    assert listed("late", "rn", "days_late", "note") == [
        ("RN100000004", "2", ""),
        ("RN100000002", "", "Only the day of receipt is known"),
    ]
    assert "Postmarked late 1 and 1 received late" in text_of(ann.get("/season"))
    sue.post("/season/due-date", {"year": 2011, "due": "2012-04-05"})
    assert listed("late") == []
    assert said(sue.post("/season/due-date", {"year": 2011, "due": ""}, follow=True)).endswith("due on 2012-04-02.")


@pytest.mark.parametrize(
    "asked",
    [
        "by May 3, 2012",
        "by [May 3rd 2012]",
        "by Thursday, MAY 3, 2012",
        "by 5/3/12",
        "no later than 3 May 2012",
        "by 2012-05-03",
    ],
)
def test_the_reply_date_is_read_from_the_letter(asked):
    assert reply_date_in(f"April 9, 2012\n\nPlease reply {asked} with the revised pages.") == date(2012, 5, 3)


def test_a_letter_is_overdue_until_it_is_answered_or_extended():
    packets = [arrive(page(nox("A", "1")), rn=f"RN10000000{n}") for n in range(7)]
    for packet, day in zip(packets, ["[date]", "May 3, 2999", *["May 3, 2012"] * 5], strict=True):
        save_letter(packet.pk, 0, f"Please reply by {day} with the pages.", "rita", False)
    assert len(listed("replies")) == 6
    rita = signed_in("reviewer")
    rita.post(f"/packets/{packets[2].pk}/dates", {"reply_by": "2999-01-01"})
    rita.post(f"/packets/{packets[3].pk}/dates", {"answered_on": packets[3].letter.at.date()})
    arrive(page(nox("B", "2")), rn=packets[4].rn)
    settle_and_confirm(packets[5])
    assert listed("replies", "rn", "reply_by", "note") == [
        ("RN100000006", "2012-05-03", ""),
        ("RN100000000", "", "It names no reply date"),
    ]
