from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect


class VaryOnHtmx(MiddlewareMixin):
    """Any reply may differ under htmx, if only by a refusal. Unless the browser knows, Back shows a bare fragment."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        patch_vary_headers(response, ["HX-Request"])
        return response


class LoginRequired(LoginRequiredMiddleware):
    """Every view needs a login unless it says otherwise."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        # htmx would follow a redirect and put the login page inside the current one.
        if getattr(request, "htmx", False):
            response: HttpResponse = HttpResponseClientRedirect(reverse("login"))
            return response
        return super().handle_no_permission(request, view_func)
