"""Who may do what, and the headers that every response carries."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from eiq.errors import EiqError
from eiq.workspace.oversight.status import tray
from eiq.workspace.oversight.users import CONFIDENTIAL, abilities
from eiq.workspace.review.values.plausibility import QuestionError
from eiq.workspace.safekeeping.history import OvertakenError

_Marked = TypeVar("_Marked", bound=Model)
View = Callable[..., HttpResponseBase]
_TYPED = "typed"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def protective_headers(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response["Content-Security-Policy"] = _POLICY
        response["X-Frame-Options"] = "DENY"
        response.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def may(request: HttpRequest) -> set[str]:
    if "eiq.may" not in request.META:
        request.META["eiq.may"] = abilities(request.user) if isinstance(request.user, User) else set()
    return request.META["eiq.may"]


def sees_confidential(request: HttpRequest) -> bool:
    return CONFIDENTIAL in may(request)


def visible(request: HttpRequest, marked: QuerySet[_Marked]) -> QuerySet[_Marked]:
    """For pages or values."""
    return marked if sees_confidential(request) else marked.filter(confidential=False)


def guard_confidential(request: HttpRequest, confidential: bool) -> None:
    if confidential and not sees_confidential(request):
        raise PermissionDenied(CONFIDENTIAL)


def who(request: HttpRequest) -> str:
    return request.user.get_username()


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    return {
        "user_name": who(request),
        "may": may(request),
        "tray_count": tray().count(),
        "path": request.path,
        "part": request.path.split("/")[1],
        "typed": request.session.pop(_TYPED, None),
    }


def demand(request: HttpRequest, ability: str) -> None:
    if ability not in may(request):
        raise PermissionDenied


def needs(ability: str) -> Callable[[View], View]:
    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **parts: Any) -> HttpResponseBase:
            demand(request, ability)
            return view(request, **parts)

        return guarded

    return guard


def action(ability: str) -> Callable[[View], View]:
    """A POST that changes something. A refusal goes back as JSON to a script, and as a message to a form."""

    def wrap(view: View) -> View:
        @wraps(view)
        def acting(request: HttpRequest, **parts: Any) -> HttpResponseBase:
            try:
                return view(request, **parts)
            except EiqError as error:
                overtaken = isinstance(error, OvertakenError)
                if request.headers.get("Accept") == "application/json":
                    body = {
                        "error": str(error),
                        "overtaken": overtaken,
                        "may_insist": isinstance(error, QuestionError),
                    }
                    return JsonResponse(body, status=409 if overtaken else 422)
                messages.error(request, _as_a_sentence(str(error)))
                _keep_what_was_typed(request)
                return redirect(local_address(request, request.headers.get("Referer")))

        return require_POST(needs(ability)(acting))

    return wrap


def _as_a_sentence(text: str) -> str:
    """The command line's messages have neither capital nor full stop."""
    return text[:1].upper() + text[1:] + "." * (text[-1:] not in ".?!") if text.startswith(("there ", "the ")) else text


def _keep_what_was_typed(request: HttpRequest) -> None:
    """The next page puts it back in its form."""
    typed = {name: values for name, values in request.POST.lists() if "password" not in name and "csrf" not in name}
    request.session[_TYPED] = {"action": request.path, "fields": typed}


def local_address(request: HttpRequest, address: str | None) -> str:
    safe = address and url_has_allowed_host_and_scheme(address, {request.get_host()}) and "/" in address
    return address if address and safe else "/"


def whole_number(text: str | None, default: int = -1) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 18 else default
