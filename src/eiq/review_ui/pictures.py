"""Where a page's picture and crops of it are found."""

from eiq.workspace.models import Page, Value


def image_address(page: Page) -> str:
    """It names the rotation, so that a browser can keep the picture until the page is turned."""
    return f"/pages/{page.pk}/image?turned={page.rotation:.2f}"


def crop_address(value: Value, shape: str) -> str:
    spot = ",".join(map(str, value.stored_proposal.get("box") or ()))
    return f"/values/{value.pk}/crop?at={value.page_id},{spot}&shape={shape}"
