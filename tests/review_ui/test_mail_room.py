import io
import zipfile
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import pdfplumber
import pytest
from pypdfium2 import PdfDocument

from eiq.extract.workers.pool import Workers
from eiq.review_ui import uploads
from eiq.workspace.intake.page_text import due, read_text
from eiq.workspace.models import Batch, Page, SourceFile
from eiq.workspace.safekeeping.page_account import batch_accounts
from tests.backlog_support import LETTER, typed_page
from tests.built_pages import signed_in
from tests.store_support import ACCOUNT, CONTROL, decide, pages_of, printed, take_in, value_of

pytestmark = pytest.mark.usefixtures("workspace")


def downloaded(client, packet):
    return pdfplumber.open(io.BytesIO(client.get(f"/packets/{packet.pk}/pdf").getvalue()))


def test_a_packet_is_accounted_for_searched_and_downloaded_upright_and_in_order(tmp_path):
    lines = [LETTER[start:end] for start, end in pairwise([0, 52, None])] + ["Yours faithfully, <b>Maria</b>"]
    with PdfDocument(typed_page(tmp_path / "typed.pdf", *lines)) as typed:
        picture = typed[0].render(200 / 72, grayscale=True).to_pil()
    picture.rotate(180).save(letter := tmp_path / "letter.pdf", resolution=200)
    whole, back = printed(tmp_path), typed_page(tmp_path / "back.pdf")
    packet = take_in(pages_of(tmp_path / "a.pdf", (whole, [CONTROL]), (letter, [0]), (whole, [ACCOUNT]), (back, [0])))
    decide(value_of(packet, record="control", field="name"), "QUENCHER")
    client = signed_in("reviewer")
    account = {"pages_in": 4, "placed": 2, "blank": 1, "attachments": 1, "waiting": 0, "refused": 0}
    assert [asdict(each) for each in batch_accounts().values()] == [account]
    assert "RN123456789 for 2011" in client.get(f"/batches/{Batch.objects.get().pk}").text
    assert "1 page cannot be searched yet" in client.get("/attachments?q=flare").text

    read_text(list(due().values_list("page", flat=True)), Workers())
    found = client.get("/attachments", {"q": 'FLARE "cedar creek"'}).text
    assert "<mark>Cedar Creek</mark>" in found and "RN123456789 for 2011" in found and "<b>" not in found
    assert "No attachment" in client.get("/attachments", {"q": "flare 100%"}).text
    with downloaded(client, packet) as pdf:
        account_page, blank, control, attachment = (page.extract_text() for page in pdf.pages)
        assert ("JOHNSON GAS COMPANY" in account_page, blank, "QUENCHER" in control) == (True, "", True)
        assert attachment.startswith("Dear Sir or Madam, the flare")
        shown = np.asarray(pdf.pages[3].to_image(50).original.convert("L")) < 200
        assert shown[: len(shown) // 2].any() and not shown[len(shown) // 2 :].any()

    Page.objects.filter(kind="attachment").update(confidential=True)
    assert "No attachment" in client.get("/attachments?q=flare").text
    with downloaded(client, packet) as pdf:
        assert (pdf.pages[3].extract_text(), pdf.pages[3].images) == ("Page 4 is confidential, and is left out.", [])


def test_an_uploaded_zip_makes_a_batch_whose_refusals_can_be_dismissed(tmp_path, monkeypatch):
    monkeypatch.setattr(uploads, "helper", Workers)
    with zipfile.ZipFile(tmp_path / "mail.zip", "w") as archive:
        archive.write(typed_page(tmp_path / "a.pdf", LETTER), "a.pdf")
        archive.writestr("b.pdf", "not a scan")
    client = signed_in("intake")

    def upload(**fields):
        with (tmp_path / "mail.zip").open("rb") as file:
            return client.post("/uploads", {"file": file, **fields}, headers={"Accept": "application/json"}).json()

    assert "today, or earlier" in upload(received="2999-01-01")["error"]
    assert upload(label="Box <9>", received="2012-03-30") == {
        "message": "Stored, 1 page.",
        "problems": ["mail.zip/b.pdf: this is not a PDF, TIFF, PNG or JPEG"],
    }
    batch = Batch.objects.get()
    assert str(batch) == "Box <9>, received 2012-03-30"
    assert "Box &lt;9&gt;" in client.get("/batches").text and "b.pdf" in client.get("/").text
    client.post(f"/files/{SourceFile.objects.get(state='refused').pk}/dismiss")
    client.post(f"/batches/{batch.pk}/change", {"label": "Box 9", "received": "2012-03-29"})
    assert "b.pdf" not in client.get("/").text and "b.pdf" in client.get(f"/batches/{batch.pk}").text
    assert str(Batch.objects.get()) == "Box 9, received 2012-03-29"
