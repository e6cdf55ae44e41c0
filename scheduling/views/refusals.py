from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from scheduling.exchange.imported import BadInput
from scheduling.services.refusal import Refusal
from scheduling.wording import text


class ShowRefusals(MiddlewareMixin):
    """A refusal that no view dealt with becomes a page, or plain text for a script to show."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, BadInput):
            exception = Refusal(" ".join(map(text, exception.messages)))
        if not isinstance(exception, Refusal):
            return None
        if request.headers.get("HX-Request"):
            return HttpResponse(str(exception), content_type="text/plain; charset=utf-8", status=409)
        return render(request, "refused.html", {"reason": str(exception)}, status=409)
