import csv
import io
import json
from contextlib import nullcontext
from datetime import timedelta

import pytest
import schemathesis
from django.core import signals
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from django.test import Client
from django.utils import timezone
from hypothesis import HealthCheck, given, seed, settings
from schemathesis.specs.openapi.checks import negative_data_rejection, positive_data_acceptance
from typer.testing import CliRunner

import eiq
from eiq.cli import app
from eiq.cli.office import users as commands
from eiq.errors import NotAllowedError
from eiq.extract.workers.pool import Workers
from eiq.review_ui import uploads
from eiq.workspace.intake.read_queue import read_files
from eiq.workspace.models import ApiToken, Batch, FailedToken, Record, SourceFile
from eiq.workspace.oversight import tokens, users
from eiq.workspace.years.export import Export
from tests.built_pages import RN, arrive, nox, page, recorded, row, signed_in
from tests.store_support import EMISSIONS, decide, printed, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
API, SECRET = "/api/v1", "9876"
CALLS = ("files", "files/1", "packets", "packets/1", "records", "openapi.json", "nothing")


@pytest.fixture(autouse=True)
def opening_here(monkeypatch):
    monkeypatch.setattr(uploads, "helper", Workers)


def token_for(role, confidential=False):
    name = users.add_user(f"{role}-{confidential}", [role], None, confidential).username
    return tokens.add_token(name, "", "sue")[1]


def bearing(token):
    return Client(headers={"host": "localhost", "authorization": f"Bearer {token}"}, enforce_csrf_checks=True)


def every_page(client, address):
    while address:
        answer = client.get(address).json()
        address = answer["next"]
        yield answer["items"]


def test_a_scan_that_is_sent_twice_is_one_packet_and_reads_as_eiq_read_does(tmp_path):
    client, scan = bearing(token_for("intake")), printed(tmp_path, pages=[EMISSIONS])

    def send():
        sent = {"file": SimpleUploadedFile("a.pdf", scan.read_bytes()), "batch": "Portal", "received": "2012-03-30"}
        return client.post(f"{API}/files", sent)

    first, second = send(), send()
    (file,) = first.json()["items"]
    assert (first.status_code, file["state"], file["pages"]) == (202, "waiting", 1)
    assert (second.status_code, second.json()["items"]) == (200, [file | {"is_new": False}])
    assert str(Batch.objects.get()) == "Portal, received 2012-03-30"
    read_files(SourceFile.objects.all(), Workers())
    progress, (listed,) = client.get(f"{API}/files/{file['id']}").json(), client.get(f"{API}/packets").json()["items"]
    assert (progress["state"], progress["packets"]) == ("read", [listed["id"]])
    assert (listed["rn"], listed["year"], listed["state"]) == ("RN123456789", 2011, "received")

    packet = client.get(f"{API}/packets/{listed['id']}").json()
    (read,) = json.loads(eiq.read(scan).model_dump_json())["packets"]
    assert len(read["fields"]) > 30
    assert [{name: each[name] for name in read["fields"][0]} for each in packet["fields"]] == read["fields"]
    given, found = ({(each["message"], each["tons"]) for each in own["findings"]} for own in (packet, read))
    assert given >= found and any(tons for _, tons in found)


def test_a_refusal_gives_its_cause_and_shows_in_the_inbox():
    client = bearing(token_for("intake"))
    refused = client.post(f"{API}/files", {"file": SimpleUploadedFile("notes.pdf", b"not a scan")})
    assert (refused.status_code, refused.json()["error"][:26]) == (422, "Refused: this is not a PDF")
    assert "notes.pdf" in signed_in("intake").get("/").text
    assert client.post(f"{API}/files").json() == {"error": "file: Field required"}
    assert [client.get(f"{API}/{call}").json() for call in ("packets/7", "nothing")] == [{"error": "Not found."}] * 2


def test_a_field_has_its_value_as_it_stands():
    packet, client = arrive(page(nox("A", {"12": 0.5, "17": 0.5}))), bearing(token_for("reviewer"))

    def rate():
        (field,) = client.get(f"{API}/packets/{packet.pk}").json()["fields"]
        return field["value"], field["review"], field["decided_by"]

    assert rate() == ("12", True, "")
    decide(value_of(packet, field="annual"), "17")
    assert rate() == ("17", False, "rita")


@pytest.mark.parametrize("limit", [1, 2, 3, 7])
def test_the_pages_of_a_list_add_up_to_the_export(limit):
    for number in (3, 1, 2):
        settle_and_confirm(arrive(page(nox("A", "12"), nox("B", "1")), rn=f"RN10000000{number}"))
    recorded(2010, [("site", "", "", "", "company", "OLD GAS")])
    client = bearing(token_for("reviewer"))
    pages = list(every_page(client, f"{API}/records?rn=&year=&limit={limit}"))
    exported = list(csv.DictReader(io.StringIO(b"".join(Export(None).chunks("csv")).decode())))
    assert ([each for own in pages for each in own], len(pages)) == (exported, -(-7 // limit))
    packets = [each["rn"][-1] for own in every_page(client, f"{API}/packets?limit={limit}") for each in own]
    assert packets == ["3", "1", "2"]
    assert len(client.get(f"{API}/records?rn={RN.lower()}&year=2011").json()["items"]) == 2
    assert client.get(f"{API}/packets?state=open").json() == {"items": [], "next": None}


def test_records_that_change_between_two_pages_are_not_mixed():
    recorded(2010, [("site", "", "", "", name, "A") for name in ("company", "site_name")])
    client = bearing(token_for("reviewer"))
    second = client.get(f"{API}/records?limit=1").json()["next"]
    Record.objects.filter(field="company").delete()
    assert client.get(second).status_code == 409


def test_a_token_has_its_accounts_roles():
    def statuses(role):
        client = bearing(token_for(role))
        sent = client.post(f"{API}/files", {"file": SimpleUploadedFile("a.pdf", b"not a scan")})
        return sent.status_code, client.get(f"{API}/packets").status_code, client.get(f"{API}/records").status_code

    assert list(map(statuses, users.ROLES)) == [(422, 200, 403), (403, 200, 200), (422, 200, 200)]


def test_confidential_values_need_the_permission():
    secrets = page(row("facility", "A", annual_hours=SECRET), stamps=["CONFIDENTIAL"])
    packet = arrive(page(row("site", company="OPEN GAS")), secrets)
    calls = (f"packets/{packet.pk}", "packets", "records?include_unconfirmed=true")
    calls += ("records?include_unconfirmed=true&include_confidential=true",)
    plain, cleared = bearing(token_for("supervisor")), bearing(token_for("reviewer", confidential=True))
    assert [SECRET in plain.get(f"{API}/{call}").text for call in calls] == [False] * 4
    assert [SECRET in cleared.get(f"{API}/{call}").text for call in calls] == [True, False, False, True]
    assert plain.get(f"{API}/{calls[0]}").json()["withheld"] and plain.get(f"{API}/{calls[2]}").json()["withheld"] == 1
    assert plain.get(f"{API}/{calls[3]}").status_code == 403


def test_nothing_is_answered_without_a_good_token_and_a_token_opens_only_the_api():
    revoked, disabled, good = (token_for(role) for role in users.ROLES)
    assert good not in repr(list(ApiToken.objects.values()))
    tokens.revoke_token(tokens.tokens()[0].pk, "sue")
    users.change_user("reviewer-False", active=False)
    for client in (signed_in("supervisor"), bearing(revoked), bearing(disabled)):
        FailedToken.objects.all().delete()
        assert {ask(f"{API}/{call}").status_code for call in CALLS for ask in (client.get, client.post)} == {401}
    assert [bearing(good).get(address).status_code for address in (f"{API}/openapi.json", "/tray")] == [200, 302]


def test_bad_tokens_are_throttled_and_do_not_lock_out_a_good_one():
    assert [bearing("wrong").get(f"{API}/packets").status_code for _ in range(22)] == [401] * 20 + [429] * 2
    assert bearing(token_for("intake")).get(f"{API}/packets").status_code == 200
    FailedToken.objects.update(at=timezone.now() - timedelta(minutes=16))
    assert bearing("wrong").get(f"{API}/packets").status_code == 401


@pytest.fixture
def application():
    """Called in this process, where closing the connection after a request would end the test's transaction."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_every_call_keeps_to_its_openapi_description(application):
    packet = arrive(page(nox("A", {"12": 0.5, "17": 0.5})), rn="RN123456789")
    recorded(2010, [("site", "", "", "", "company", "OLD GAS")])
    headers = {"Authorization": f"Bearer {token_for('supervisor', confidential=True)}"}
    schema = schemathesis.openapi.from_wsgi(f"{API}/openapi.json", application, headers=headers)
    schema.config.generation.update(with_security_parameters=False)  # the token is given below
    operations = [each.ok() for each in schema.get_all_operations()]
    assert len(operations) == 5
    for operation in operations:
        modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

        @seed(1)
        @settings(max_examples=20, suppress_health_check=list(HealthCheck))
        @given(modes[0] | modes[1])
        def call(case):
            FailedToken.objects.all().delete()  # its own tries with a bad token would be throttled
            # Random bytes are rightly refused as no scan, and in a multipart body a number is as good as text.
            excluded = [positive_data_acceptance, negative_data_rejection] * (case.method == "POST")
            case.call_and_validate(headers=headers, excluded_checks=excluded)

        call()
    for name, number in (("packet_id", packet.pk), ("file_id", packet.pages.get().file_id)):
        case = schema[f"{API}/{name[:-3]}s/{{{name}}}"]["GET"].Case(path_parameters={name: number})
        assert case.call_and_validate(headers=headers).status_code == 200


def test_the_command_makes_lists_and_revokes_tokens(monkeypatch):
    monkeypatch.setattr(commands, "opened", lambda *_, **__: nullcontext())  # a process has one workspace
    users.add_user("portal", ["intake"], None)

    def run(*arguments):
        return CliRunner().invoke(app, ["token", *arguments], catch_exceptions=False).output

    client = bearing(token := run("add", "portal", "--label", "Web forms").split()[-1])
    assert client.get(f"{API}/packets").status_code == 200
    listed = run("list")
    assert "portal, Web forms, made" in listed and "last used" in listed and token not in listed
    run("revoke", listed.split(":")[0])
    assert (run("list"), client.get(f"{API}/packets").status_code) == ("", 401)
    with pytest.raises(NotAllowedError, match="no user called nobody"):
        run("add", "nobody")
