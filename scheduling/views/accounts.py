from __future__ import annotations

from typing import Any

from axes.utils import reset as forget_failures
from django.contrib import auth, messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from scheduling.forms.accounts import AccountForm, FirstAccountForm, NewAccountForm, PasswordForm, ResetForm
from scheduling.forms.stale import Overtaken, shown
from scheduling.services import accounts
from scheduling.views import access


@login_not_required
@transaction.atomic
def setup(request: HttpRequest) -> HttpResponse:
    if not accounts.needs_setup():
        return redirect("terms")
    if not constant_time_compare(request.GET.get("token", ""), accounts.setup_token()):
        return render(request, "accounts/setup.html", status=403)
    form = FirstAccountForm(request.POST or None, instance=User(is_superuser=True))
    if form.is_valid():
        auth.login(request, form.save(), backend="django.contrib.auth.backends.ModelBackend")
        return redirect("terms")
    return render(request, "accounts/setup.html", {"form": form})


class Login(auth_views.LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(needs_setup=accounts.needs_setup(), **kwargs)


def index(request: HttpRequest) -> HttpResponse:
    access.administrator(request)
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        with transaction.atomic():
            messages.success(request, _("%(name)s was added.") % {"name": form.save()})
        return redirect("accounts")
    everyone = User.objects.order_by("username").prefetch_related("programmes__term")
    return render(request, "accounts/index.html", {"form": form, "accounts": everyone})


def show(request: HttpRequest, pk: int) -> HttpResponse:
    account, resetting = access.account(request, pk), "new_password1" in request.POST
    form = AccountForm(None if resetting else request.POST or None, account, access.user(request))
    overtaken = Overtaken(AccountForm(None, account, access.user(request)), request.POST)
    if changes := overtaken.changes():
        form = AccountForm(overtaken.data(), account, access.user(request))
    reset = ResetForm(account, request.POST if resetting else None)
    if not changes and (sent := reset if resetting else form).is_valid():
        with transaction.atomic():
            sent.save()
        if resetting:
            forget_failures(username=account.username)
            auth.update_session_auth_hash(request, account)
        messages.success(request, _("Saved."))
        return redirect("accounts")
    context = {"account": account, "form": form, "reset": reset, "shown": shown(form), "changes": changes}
    return render(request, "accounts/account.html", context)


def password(request: HttpRequest) -> HttpResponse:
    form = PasswordForm(access.user(request), request.POST or None)
    if form.is_valid():
        auth.update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password was changed."))
        return redirect("terms")
    return render(request, "accounts/password.html", {"form": form})
