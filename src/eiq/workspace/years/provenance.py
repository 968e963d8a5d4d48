"""Where a record came from, as the columns of a table."""

from functools import lru_cache
from typing import Any

from eiq.workspace.models import Load, Page
from eiq.workspace.years.sites import Stored

COLUMNS = (
    "origin", "carried_from", "batch", "source_file", "sha256", "source_page", "line", "box", "decided_by",
    "decided_at", "filed_value", "reason",
)  # fmt: skip


class Provenance:
    def __init__(self) -> None:
        self._page = lru_cache(maxsize=10_000)(_page)
        self._load = lru_cache(maxsize=1000)(_load)

    def of(self, record: Stored) -> list[str]:
        proof = record.proof or {}
        found: dict[str, Any] = {"origin": record.source, "carried_from": proof.get("year")}
        if record.load_id:
            found |= self._load(record.load_id) | {
                "line": f"{proof['sheet']}!{record.line}" if "sheet" in proof else record.line
            }
        elif record.page_id:
            found |= self._page(record.page_id) | {"box": " ".join(map(str, proof.get("box", ())))}
        if "who" in proof:
            found |= {"decided_by": proof["who"], "decided_at": proof.get("at")}
        found |= {"filed_value": proof.get("filed"), "reason": proof.get("reason")}
        return [str(found.get(name) or "") for name in COLUMNS]


def _page(page_id: int) -> dict[str, Any]:
    parts = ("file__batch__label", "file__name", "file__sha256", "index")
    batch, name, sha256, index = Page.objects.values_list(*parts).get(pk=page_id)
    return {"batch": batch, "source_file": name, "sha256": sha256, "source_page": index + 1}


def _load(load_id: int) -> dict[str, Any]:
    load = Load.objects.get(pk=load_id)
    at = load.at.isoformat(timespec="seconds")
    return {"source_file": load.name, "sha256": load.sha256, "decided_by": load.who, "decided_at": at}
