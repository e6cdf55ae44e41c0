from __future__ import annotations

from typing import Any

from django.contrib import auth
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare

from scheduling.services import accounts


@login_not_required
@transaction.atomic
def setup(request: HttpRequest) -> HttpResponse:
    if not accounts.needs_setup():
        return redirect("terms")
    if not constant_time_compare(request.GET.get("token", ""), accounts.setup_token()):
        return render(request, "accounts/setup.html", status=403)
    form: UserCreationForm[User] = UserCreationForm(request.POST or None, instance=User(is_superuser=True))
    if form.is_valid():
        auth.login(request, form.save(), backend="django.contrib.auth.backends.ModelBackend")
        return redirect("terms")
    return render(request, "accounts/setup.html", {"form": form})


class Login(auth_views.LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(needs_setup=accounts.needs_setup(), **kwargs)
