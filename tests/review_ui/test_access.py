import re

import pytest
from django.test import Client

from eiq.errors import NotAllowedError
from eiq.review_ui.urls import urlpatterns
from eiq.workspace.oversight import users
from tests.built_pages import arrive, page, row, signed_in
from tests.store_support import decide, value_of

pytestmark = pytest.mark.usefixtures("workspace")
PASSWORD = "a long enough phrase"


def visitor(**options):
    return Client(headers={"host": "localhost"}, **options)


def sign_in(client, password, address="/sign-in"):
    return client.post(address, {"username": "rita", "password": password})


def test_every_address_but_the_sign_in_needs_sign_in():
    routes = [str(each.pattern) for route in urlpatterns for each in getattr(route, "url_patterns", [route])]
    addresses = [
        "/" + re.sub("<.*?>", "1", route) for route in routes if route[:4] != "api/" and "sign-in" not in route
    ]
    assert len(addresses) > 25
    for address in addresses:
        for response in (visitor().get(address), visitor().post(address)):
            assert (response.status_code, response.url[:8]) == (302, "/sign-in"), address


@pytest.mark.parametrize(
    ("role", "allowed"),
    [
        ("intake", {"upload"}),
        ("reviewer", {"decide", "export", "letter", "grid", "blind"}),
        (
            "supervisor",
            {"upload", "decide", "export", "letter", "grid", "blind", "reopen", "supervise", "set", "confirm"}
            | {"learn", "undo learning"},
        ),
    ],
)
def test_roles(role, allowed):
    packet = arrive(page(row("site", company="JOHNSON", account="HG6789X")), rn="RN123456789")
    client, value = signed_in(role), value_of(packet, field="company")
    answers = {
        "upload": client.post("/uploads"),
        "decide": client.post(f"/packets/{packet.pk}/values/{value.pk}/decide", {"revision": 0, "text": "A"}),
        "export": client.get("/export/file?year=2011&format=csv"),
        "reopen": client.post(f"/packets/{packet.pk}/reopen"),
        "letter": client.get(f"/packets/{packet.pk}/letter"),
        "grid": client.get("/grid"),
        "blind": client.get("/blind"),
        "supervise": client.get("/supervision"),
        "set": client.post("/supervision/settings"),
        "confirm": client.post("/supervision/confirm"),
        "learn": client.post("/supervision/learn"),
        "undo learning": client.post("/supervision/learn/undo"),
    }
    assert {name for name, response in answers.items() if response.status_code != 403} == allowed


def test_a_post_without_the_csrf_token_is_refused():
    assert signed_in("supervisor", enforce_csrf_checks=True).post("/uploads").status_code == 403


def test_pages_carry_a_content_security_policy():
    policy = visitor().get("/sign-in")["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_sign_in_is_throttled():
    users.add_user("rita", ["reviewer"], PASSWORD)
    assert [sign_in(visitor(), "wrong").status_code for _ in range(6)] == [200] * 5 + [429]
    assert sign_in(visitor(), PASSWORD).status_code == 429
    users.change_user("rita", password=PASSWORD)
    assert sign_in(visitor(), PASSWORD).status_code == 302


def test_sign_in_leads_only_to_this_site():
    users.add_user("rita", ["reviewer"], PASSWORD)
    assert sign_in(visitor(), PASSWORD, "/sign-in?next=/tray").url == "/tray"
    assert sign_in(visitor(), PASSWORD, "/sign-in?next=//elsewhere.example/").url == "/"


def test_a_sign_in_link_works_once():
    link = f"/sign-in/{users.new_link_token(users.add_user('demo', ['supervisor'], None))}"
    assert [visitor().get(link).status_code for _ in range(2)] == [302, 403]


@pytest.mark.parametrize("password", ["", "short", "password123"])
def test_a_weak_password_is_refused(password):
    with pytest.raises(NotAllowedError):
        users.add_user("rita", ["reviewer"], password)


def test_the_inbox_searches_and_filters_and_text_stays_text():
    packet = arrive(page(row("site", company="JOHNSON", account="HG6789X")), rn="RN123456789")
    decide(value_of(packet, field="company"), "<b>Johnson</b> & Sons")
    client = signed_in("reviewer")

    def listed(query):
        return "&lt;b&gt;Johnson&lt;/b&gt; &amp; Sons" in client.get(f"/?{query}").text

    assert all(map(listed, ["", "q=rn1234", "q=hg6789", "q=sons+2011", "state=in_review"]))
    assert not any(map(listed, ["q=2012", "q=smith", "q=%25", "state=confirmed"]))


@pytest.mark.parametrize("typed", ["5660", "hexane", "110-54-3"])
def test_codes_complete_by_code_name_or_cas_number(typed):
    assert signed_in("reviewer").get("/codes/contaminants", {"q": typed}).json()["codes"][0]["value"] == "56600"


def test_a_name_signs_in_whatever_its_case():
    users.add_user("Rita", ["reviewer"], PASSWORD)
    assert [sign_in(visitor(), each).status_code for each in (PASSWORD.upper(), PASSWORD)] == [200, 302]
