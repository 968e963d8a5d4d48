"""Joins the calls, and says how each kind of refusal is answered."""

from importlib.metadata import version

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.security import HttpBearer

from eiq.errors import EiqError, InstallationError, WorkspaceError
from eiq.review_ui.http_api import files, packets, records
from eiq.review_ui.http_api.guard import refusal
from eiq.workspace.oversight.users import CONFIDENTIAL


class Token(HttpBearer):
    """For the description. The guard has checked the token before any call is reached."""

    def __call__(self, request: HttpRequest) -> object:
        return self.authenticate(request, "")

    def authenticate(self, request: HttpRequest, token: str) -> object:
        return request.user if request.user.is_authenticated else None


api = NinjaAPI(
    title="eiq",
    version=version("eiq-intake"),
    description="Send scans of Emissions Inventory Questionnaires, and fetch packets, findings and records.",
    auth=Token(),
    docs_url=None,  # its page would load scripts from the network
    urls_namespace="api",
)
for calls in (files, packets, records):
    api.add_router("", calls.router)


@api.exception_handler(EiqError)
def _refused(request: HttpRequest, error: EiqError) -> HttpResponse:
    return refusal(503 if isinstance(error, WorkspaceError | InstallationError) else 422, str(error))


@api.exception_handler(ValidationError)
def _malformed(request: HttpRequest, error: ValidationError) -> HttpResponse:
    return refusal(422, "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors))


@api.exception_handler(PermissionDenied)
def _denied(request: HttpRequest, error: PermissionDenied) -> HttpResponse:
    lacking = "permission to see confidential values" if str(error) == CONFIDENTIAL else "role for this"
    return refusal(403, f"The token's account has no {lacking}.")


@api.exception_handler(HttpError)
def _failed(request: HttpRequest, error: HttpError) -> HttpResponse:
    return refusal(error.status_code, str(error))


@api.exception_handler(Http404)
def _absent(request: HttpRequest, error: Http404) -> HttpResponse:
    return refusal(404, "Not found.")
