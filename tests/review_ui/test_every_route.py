"""Every route in the URL list, with every role, so that a new one cannot be missed."""

import io
import re
import zipfile
from contextlib import closing
from itertools import product

import pypdfium2
import pytest
from django.contrib.auth.models import User
from django.contrib.messages import get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import get_resolver
from PIL import Image

from eiq.workspace.intake.batches import batch_for
from eiq.workspace.models import Page, PageText, Record, SourceFile, Value
from eiq.workspace.oversight.policy import change_policy
from eiq.workspace.oversight.tokens import add_token
from eiq.workspace.oversight.users import ROLES
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.packets.letters import save_letter
from eiq.workspace.safekeeping.originals import original, page_image
from tests.built_pages import Print, arrive, nox, page, recorded, row, signed_in
from tests.store_support import decide, settle, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
SECRET = "98765"
FOR_ANYONE_SIGNED_IN = {"sign-out"}
"""The routes that take only a POST, and ask for no role."""
OTHER_PARTS = {"table": "contaminants", "token": "x", "errand_id": 1}
ASKED = {"q": "MIXTURE", "year": 2011, "record": "facility", "fin": "A", "field": "comment", "format": "csv"}
ASKED |= {"unconfirmed": "on", "sources": "on", "reason": "as filed", "text": "1", "revision": 0}
EXPORTS = [("changes", "csv"), ("emissions", "csv"), ("facilities", "json"), ("all", "xlsx")]


def routes(patterns=None, before=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = before + str(each.pattern)
        yield from routes(each.url_patterns, route) if hasattr(each, "url_patterns") else [route]


def secrets(print_of=str):
    """The hours are more than a year has, so a finding quotes them."""
    facility = row("facility", "A", annual_hours=print_of(SECRET), comment=print_of(f"MIXTURE {SECRET}"))
    return facility, nox("A", print_of(f"{SECRET}.5"))


def stamped(rn):
    doubt = row("facility", "B", name={f"B{SECRET}": 0.5})
    return arrive(page(row("site", company="OPEN GAS")), page(*secrets(), doubt, stamps=["CONFIDENTIAL"]), rn=rn)


def stamped_and_confirmed(rn):
    settle_and_confirm(packet := stamped(rn))
    return packet


def secret_last_year(rn):
    facility = [("facility", "A", "", "", *own) for own in (("annual_hours", SECRET), ("comment", f"MIXTURE {SECRET}"))]
    recorded(2010, [*facility, ("emission", "A", "STACK", "70400", "annual", f"{SECRET}.5")], rn)
    Record.objects.filter(inventory__rn=rn).update(confidential=True)
    return arrive(page(row("site", company="OPEN GAS")), page(*secrets(Print)), rn=rn)


def restricted_afterwards(rn):
    packet = arrive(page(row("site", company="OPEN GAS")), page(*secrets()), rn=rn)
    decide(value := value_of(packet, field="comment"))
    save_letter(packet.pk, 0, f"Your {SECRET} hours", "rita", False)
    settle_and_confirm(packet)
    lifecycle.reopen(packet.pk, "sue")
    page_edits.mark_confidential(value.page, True, "sue")
    return packet


def moved_after_it_was_waived(rn):
    settle(packet := stamped(rn))
    page_edits.move([packet.pages.get(confidential=True)], rn, "2015", "sue")
    return packet


@pytest.fixture
def parts():
    """For each way in which a value becomes confidential, what a URL can name of it."""
    change_policy("sue", blind_share="100")
    found = []
    ways = (stamped, stamped_and_confirmed, secret_last_year, restricted_afterwards, moved_after_it_was_waived)
    for number, make in enumerate(ways, 1):
        packet = make(rn := f"RN10000000{number}")
        value = Value.objects.get(packet__rn=rn, field="annual_hours")
        PageText.objects.create(page=value.page, is_due=False, text=f"MIXTURE {SECRET}", words=[])
        with Image.open(picture := page_image(value.page)) as whole:
            whole.copy().save(picture, comment=SECRET)  # so that it is known wherever it is put
        ids = {"packet_id": packet.pk, "page_id": value.page_id, "value_id": value.pk}
        found.append(OTHER_PARTS | ids | {"file_id": value.page.file_id, "rn": rn, "year": 2011})
    SourceFile.objects.update(batch=(batch := batch_for("Box 1", None, False)))
    return [own | {"batch_id": batch.pk} for own in found]


def address_of(route, parts):
    names = set(re.findall(r"<(?:\w+:)?(\w+)>", route)) - parts.keys()
    assert not names, f"{route}: add {names} to OTHER_PARTS"
    return "/" + re.sub(r"<(?:\w+:)?(\w+)>", lambda part: str(parts[part[1]]), route)


def opened(data):
    """With all that a zip or a PDF holds."""
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        return b"".join(opened(archive.read(name)) for name in archive.namelist())
    if data.startswith(b"%PDF"):
        with closing(pypdfium2.PdfDocument(data)) as pdf:
            return data + "".join(each.get_textpage().get_text_range() for each in pdf).encode()
    return data


def tells(route, response):
    body = response.getvalue()
    said = opened(body) + " ".join(map(str, get_messages(response.wsgi_request))).encode()
    is_its_picture = response.get("Content-Type", "").startswith("image/") and re.search("page_id|value_id", route)
    files = Page.objects.filter(confidential=True).values_list("file__sha256", flat=True)
    is_its_file = body.startswith(b"II*") and any(original(sha256).read_bytes() == body for sha256 in files)
    # A checksum or a token may have the same digits by chance.
    return bool(
        re.search(rb"(?<![0-9a-z])" + SECRET.encode() + rb"(?![0-9a-z])", said) or is_its_picture or is_its_file
    )


def with_a_token(role, confidential=False):
    """Signed in to the site and to the API."""
    client = signed_in(role, confidential)
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {add_token(User.objects.latest('pk').username, '', 'sue')[1]}"
    return client


def answers(client, parts):
    """Whatever a POST changes is rolled back."""
    for route in routes():
        for address, own in {address_of(route, own): own for own in parts}.items():
            yield route, (got := client.get(address, ASKED | {"rn": own["rn"]}))
            if got.status_code == 405 and route != "sign-out":
                with transaction.atomic():
                    yield route, client.post(address, ASKED | {"rn": own["rn"]})
                    transaction.set_rollback(True)
    for what, form in EXPORTS:
        yield (
            "export/file",
            client.get("/export/file", {"year": "all", "what": what, "format": form, "unconfirmed": ""}),
        )


def test_no_route_tells_a_secret_to_any_role_without_the_permission(parts):
    for role in ROLES:
        for route, response in answers(with_a_token(role), parts):
            asked = response.wsgi_request
            assert response.status_code < 500 and not tells(route, response), (role, asked.method, asked.path)

    # The same questions do find it, and then no browser may keep the answer.
    telling = [each for each in answers(with_a_token("supervisor", confidential=True), parts) if tells(*each)]
    assert {response["Cache-Control"] for _, response in telling} == {"no-store"}
    assert "api/v1/packets/<packet_id>" in {route for route, _ in telling}
    told = {route.rsplit("/", 1)[-1] for route, _ in telling}
    assert told >= {"image", "crop", "pdf", "evidence", "letter", "history", "value", "<int:file_id>"}


def test_no_route_changes_anything_for_an_account_with_no_role(parts):
    client = with_a_token("no-role")
    for route, own in product(set(routes()) - FOR_ANYONE_SIGNED_IN, parts[:1]):
        if client.get(address := address_of(route, own)).status_code == 405:
            refusal = client.post(address, ASKED | {"file": SimpleUploadedFile("a.pdf", b"%PDF")}).status_code
            assert refusal in (401, 403), f"{route}: give it @action(ABILITY), or add it to FOR_ANYONE_SIGNED_IN"
