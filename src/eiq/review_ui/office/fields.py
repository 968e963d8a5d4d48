"""What a form sent, made fit to use."""

from datetime import date

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from eiq.errors import NotAllowedError
from eiq.review_ui.access import local_address, whole_number


def text_in(given: QueryDict, name: str, longest: int = 200) -> str:
    return given.get(name, "").replace("\0", "").strip()[:longest]


def ids_in(given: QueryDict, name: str) -> list[int]:
    return sorted({whole_number(each) for each in given.getlist(name)} - {-1})


def day_in(given: QueryDict, name: str) -> date | None:
    text = text_in(given, name)
    try:
        return date.fromisoformat(text) if text else None
    except ValueError as error:
        raise NotAllowedError(f'"{text}" is not a day. Give it as YYYY-MM-DD.') from error


def back(request: HttpRequest) -> HttpResponse:
    return redirect(local_address(request, request.headers.get("Referer")))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
