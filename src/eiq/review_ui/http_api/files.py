"""Sending a scan, and asking what became of it."""

from typing import Any

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import File, Form, Router, Status, UploadedFile

from eiq.review_ui.access import demand, who
from eiq.review_ui.http_api.shapes import FileProgress, Id, Sent, answers
from eiq.review_ui.uploads import copy_of, day_of_receipt, take_in
from eiq.workspace.intake.receiving import Delivery
from eiq.workspace.models import SourceFile
from eiq.workspace.oversight.status import tray

_UNLABELLED = "API"

router = Router()


@router.post("files", response=answers({200: Sent, 202: Sent}, 403), operation_id="send_file")
def send_file(
    request: HttpRequest,
    file: File[UploadedFile],
    batch: Form[str] = "",
    received: Form[str] = "",
    password: Form[str] = "",
) -> Status[dict[str, Any]]:
    """Stores a scan, and reads it in the background. The same bytes a second time change nothing, and give 200.

    `batch` is a label, `received` a day as YYYY-MM-DD, and `password` opens an encrypted file.
    """
    demand(request, "take_in")
    delivery = Delivery(who(request), batch.strip() or _UNLABELLED, day_of_receipt(received), password or None)
    with copy_of(file) as (copy, name):
        receipt = take_in(copy, name, delivery)
    items = [_row(each.file) | {"is_new": each.is_new} for each in receipt.taken if each.file.pk]
    status = 202 if any(each.is_new for each in receipt.taken) else 200
    return Status(status, {"message": receipt.message, "problems": receipt.problems, "items": items})


@router.get("files/{file_id}", response=answers({200: FileProgress}, 404), operation_id="get_file")
def get_file(request: HttpRequest, file_id: Id) -> dict[str, Any]:
    """How far it is read, and which packets its pages went to."""
    file = get_object_or_404(SourceFile, pk=file_id)
    return _row(file) | {
        "pages_read": file.pages.count(),
        "pages_in_tray": tray().filter(file=file).count(),
        "packets": sorted(set(file.pages.exclude(packet=None).values_list("packet", flat=True))),
    }


def _row(file: SourceFile) -> dict[str, Any]:
    return {"id": file.pk, "name": file.name, "state": file.state, "pages": file.page_count, "reason": file.reason}
