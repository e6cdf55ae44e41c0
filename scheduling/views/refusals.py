from __future__ import annotations

from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from scheduling.exchange.imported import BadInput
from scheduling.presenting.wording import text
from scheduling.services.refusal import NotAllowed, Refusal, Stale


class ShowRefusals(MiddlewareMixin):
    """A refusal that no view dealt with becomes a page, or plain text for a script to show."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, ObjectDoesNotExist):  # Deleted between the lookup and the work.
            exception = Stale()
        if isinstance(exception, BadInput):
            exception = Refusal(" ".join(map(text, exception.messages)))
        if not isinstance(exception, Refusal):
            return None
        status = 403 if isinstance(exception, NotAllowed) else 409
        if request.headers.get("HX-Request"):
            return HttpResponse(str(exception), content_type="text/plain; charset=utf-8", status=status)
        return render(request, "refused.html", {"reason": str(exception)}, status=status)
