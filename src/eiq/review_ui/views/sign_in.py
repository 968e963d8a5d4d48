"""Signing in and out."""

from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from eiq.review_ui.access import local_address
from eiq.workspace.oversight import users


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponse:
    problem, status, name = "", 200, request.POST.get("username", "").replace("\0", "").strip()[:150]
    if request.method == "POST":
        if not users.may_try_to_sign_in(name, request.META.get("REMOTE_ADDR", "")):
            problem, status = f"Too many tries. Wait {users.LOCK_OUT.seconds // 60} minutes.", 429
        elif user := auth.authenticate(request, username=_as_spelt(name), password=request.POST.get("password", "")):
            users.signed_in(name)
            auth.login(request, user)
            return redirect(local_address(request, request.GET.get("next")))
        else:
            problem = "The name or the password is wrong."
    return render(request, "sign_in.html", {"problem": problem, "name": name}, status=status)


def _as_spelt(name: str) -> str:
    """No two accounts differ only in case, so it need not be remembered."""
    alike = list(User.objects.filter(username__iexact=name).values_list("username", flat=True))
    return alike[0] if len(alike) == 1 else name


@login_not_required
@require_GET
def by_link(request: HttpRequest, token: str) -> HttpResponse:
    if user := users.use_link_token(token):
        auth.login(request, user)
    elif not request.user.is_authenticated:
        return render(request, "sign_in.html", {"problem": "That link has been used, or is too old."}, status=403)
    return redirect("inbox")


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")
