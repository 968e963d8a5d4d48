"""Lets into the API only what bears a good token. A browser's session counts for nothing there."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

from eiq.workspace.oversight import tokens
from eiq.workspace.oversight.users import LOCK_OUT

PREFIX = "api/v1/"
Respond = Callable[[HttpRequest], HttpResponse]


def token_guard(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        if not request.path_info.startswith(f"/{PREFIX}"):
            return respond(request)
        scheme, _, token = request.headers.get("Authorization", "").strip().partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else ""
        if token and (user := tokens.user_of(token)):
            request.user = user
            return _as_json(respond(request))
        if token and not tokens.may_fail_again(request.META.get("REMOTE_ADDR", "")):
            wait = f"Too many bad tokens. Wait {LOCK_OUT.seconds // 60} minutes."
            return refusal(429, wait, {"Retry-After": str(LOCK_OUT.seconds)})
        return refusal(401, "Send a good token, as Authorization: Bearer TOKEN.", {"WWW-Authenticate": "Bearer"})

    return middleware


def refusal(status: int, message: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"error": message}, status=status, headers=headers)


def _as_json(response: HttpResponse) -> HttpResponse:
    """Django answers with a page of its own where no call is reached."""
    if response.status_code < 400 or response.get("Content-Type", "").startswith("application/json"):
        return response
    allowed = {"Allow": response["Allow"]} if "Allow" in response else None
    return refusal(response.status_code, f"{response.reason_phrase.capitalize()}.", allowed)
