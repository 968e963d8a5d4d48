import re

import pytest
from django.test import Client

from eiq.workspace.models import Event
from eiq.workspace.oversight import tokens, users
from tests.built_pages import signed_in
from tests.office_support import name_of, said

pytestmark = pytest.mark.usefixtures("workspace")
FIRST, SECOND = "a long enough phrase", "another long phrase"


def as_rita(password):
    client = Client(headers={"host": "localhost"})
    return client if client.post("/sign-in", {"username": "rita", "password": password}).status_code == 302 else None


def do(client, what, **fields):
    return said(client.post(f"/supervision/{what}", fields, follow=True))


def test_a_supervisor_adds_changes_and_disables_an_account():
    sue = signed_in("supervisor")
    assert "too short" in do(sue, "people/add", name="rita", role="reviewer", password="short")
    assert do(sue, "people/add", name="rita", password=FIRST) == "Tick at least one role."
    assert do(sue, "people/add", name="rita", role="reviewer", password=FIRST) == "Added rita."
    assert do(sue, "people/add", name="RITA", role="intake", password=FIRST) == "There is already a user called RITA."
    rita = as_rita(FIRST)
    assert rita.get("/grid").status_code == 200
    do(sue, "people/change", name="rita", role="intake", active="on")
    assert rita.get("/grid").status_code == 403
    do(sue, "people/change", name="rita", role="intake", active="on", password=SECOND)
    assert (rita.get("/").status_code, as_rita(FIRST), bool(as_rita(SECOND))) == (302, None, True)
    do(sue, "people/change", name="rita", role="intake")
    assert as_rita(SECOND) is None
    assert [each.new for each in Event.objects.order_by("pk")] == ["reviewer", "intake", "intake", "intake, disabled"]


def test_a_supervisor_cannot_lock_themselves_out():
    sue = signed_in("supervisor")
    for fields in ({"role": "reviewer", "active": "on"}, {"role": "supervisor"}):
        assert "another supervisor" in do(sue, "people/change", name=name_of(sue), **fields)


def test_a_supervisor_without_the_confidential_permission_has_no_way_to_it():
    sue, cleared = signed_in("supervisor"), signed_in("supervisor", confidential=True)
    granting = {"role": "supervisor", "active": "on", "confidential": "on"}
    refusals = [
        do(sue, "people/change", name=name_of(sue), **granting),
        do(sue, "people/add", name="rita", password=FIRST, **granting),
        do(sue, "people/change", name=name_of(cleared), password=FIRST, **granting),
        do(sue, "tokens/add", name=name_of(cleared)),
    ]
    assert all("nly a supervisor who may" in each for each in refusals), refusals
    do(cleared, "people/change", name=name_of(sue), **granting)
    assert users.CONFIDENTIAL in users.abilities(users.user_called(name_of(sue)))


def test_a_token_is_shown_once_and_can_be_revoked():
    sue = signed_in("supervisor")
    token = re.search(r"eiq_[\w-]{40,}", sue.post("/supervision/tokens/add", {"name": name_of(sue)}).text)[0]
    assert tokens.user_of(token) and token not in sue.get("/supervision/people").text
    do(sue, "tokens/revoke", token=tokens.tokens().get().pk)
    assert tokens.user_of(token) is None


def test_people_change_their_own_password():
    users.add_user("rita", ["intake"], FIRST)
    here, elsewhere = as_rita(FIRST), as_rita(FIRST)

    def change(old, new=SECOND, again=SECOND):
        fields = {"password": old, "new_password": new, "new_password_again": again}
        return said(here.post("/account/password", fields, follow=True))

    assert change("wrong") == "Your present password is wrong."
    assert change(FIRST, again="a slip of the hand") == "The two new passwords differ."
    assert "too common" in change(FIRST, "password123", "password123")
    assert FIRST not in here.post("/account/password", {"password": FIRST, "new_password": "x"}, follow=True).text
    assert "is changed" in change(FIRST)
    assert [each.get("/").status_code for each in (here, elsewhere, as_rita(SECOND))] == [200, 302, 200]
    assert [change("wrong")[:8] for _ in range(6)] == ["Your pre"] * 5 + ["Too many"]
