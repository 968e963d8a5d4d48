"""Accounts, their tokens, and one's own password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from eiq.errors import NotAllowedError
from eiq.review_ui.access import action, needs, who, whole_number
from eiq.review_ui.office.fields import text_in
from eiq.workspace.oversight import staff, tokens, users


@needs("supervise")
def listed(request: HttpRequest) -> HttpResponse:
    return _people(request)


def _people(request: HttpRequest, **more: Any) -> HttpResponse:
    accounts = User.objects.prefetch_related("groups").order_by("-is_active", "username")
    people = [(user, {group.name for group in user.groups.all()}) for user in accounts]
    context = {"people": people, "roles": list(users.ROLES), "tokens": tokens.tokens()}
    return render(request, "office/people.html", context | more)


@action("supervise")
def add(request: HttpRequest) -> HttpResponse:
    name, given = text_in(request.POST, "name"), request.POST
    staff.hire(name, given.getlist("role"), given.get("password", ""), "confidential" in given, _own(request))
    messages.success(request, f"Added {name}.")
    return redirect("people")


@action("supervise")
def change(request: HttpRequest) -> HttpResponse:
    user, given = users.user_called(text_in(request.POST, "name")), request.POST
    roles, password = given.getlist("role"), given.get("password", "")
    staff.change(user, roles, password, "active" in given, "confidential" in given, _own(request))
    messages.success(request, f"Saved {user.username}{', with a new password' * bool(password)}.")
    return redirect("people")


@action("supervise")
def add_token(request: HttpRequest) -> HttpResponse:
    """It answers with the page itself: a message would keep the token in the database for a moment."""
    staff.must_be_in_reach(user := users.user_called(text_in(request.POST, "name")), _own(request))
    _, token = tokens.add_token(user.username, text_in(request.POST, "label"), who(request))
    return _people(request, new_token=token, bearer=user.username)


@action("supervise")
def revoke_token(request: HttpRequest) -> HttpResponse:
    tokens.revoke_token(number := whole_number(request.POST.get("token")), who(request))
    messages.success(request, f"Revoked token {number}.")
    return redirect("people")


def account(request: HttpRequest) -> HttpResponse:
    user = _own(request)
    context = {"roles": sorted(user.groups.values_list("name", flat=True)), "has_password": user.has_usable_password()}
    return render(request, "office/account.html", context)


@action("place")
def change_password(request: HttpRequest) -> HttpResponse:
    user, new = _own(request), request.POST.get("new_password", "")
    if new != request.POST.get("new_password_again"):
        raise NotAllowedError("The two new passwords differ.")
    if user.has_usable_password():
        if not users.may_try_to_sign_in(user.username, request.META.get("REMOTE_ADDR", "")):
            raise NotAllowedError(f"Too many tries. Wait {users.LOCK_OUT.seconds // 60} minutes.")
        if not user.check_password(request.POST.get("password", "")):
            raise NotAllowedError("Your present password is wrong.")
        users.signed_in(user.username)
    staff.change_own_password(user, new)
    update_session_auth_hash(request, user)
    messages.success(request, "Your password is changed, and you are signed out everywhere else.")
    return redirect("account")


def _own(request: HttpRequest) -> User:
    return users.user_called(who(request))
