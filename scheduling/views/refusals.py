from __future__ import annotations

import sys

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views import defaults

from scheduling import disk, limits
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
        return refused(request, str(exception), 403 if isinstance(exception, NotAllowed) else 409)


def for_a_script(reason: str, status: int) -> HttpResponse:
    return HttpResponse(reason, content_type="text/plain; charset=utf-8", status=status)


def refused(request: HttpRequest, reason: str, status: int) -> HttpResponse:
    if request.headers.get("HX-Request"):
        return for_a_script(reason, status)
    return render(request, "refused.html", {"reason": reason}, status=status)


def disk_full(request: HttpRequest) -> HttpResponse:
    if request.headers.get("HX-Request"):
        return for_a_script(_(disk.FULL), 507)
    # Without the request, since even reading who is logged in may fail.
    return HttpResponse(render_to_string("507.html", {"reason": _(disk.FULL)}), status=507)


def limit_passed(error: Exception) -> str | None:
    if isinstance(error, RequestDataTooBig):
        return _("More than %(count)d MB was pasted or typed, which is the limit. Upload it as a file instead.") % {
            "count": limits.PASTED_BYTES // limits.MEGABYTE
        }
    if isinstance(error, TooManyFilesSent):
        return _("More than %(count)d files were sent at once, which is the limit. Put them in one ZIP file.") % {
            "count": limits.FILES_AT_ONCE
        }
    if isinstance(error, TooManyFieldsSent):
        return _("The form has more than %(count)d values, which is the limit. Choose fewer at a time.") % {
            "count": limits.FORM_VALUES
        }
    return None


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if disk.is_full(exception, settings.DATA_DIR):  # Django calls a session that cannot be saved a bad request.
        return disk_full(request)
    if reason := limit_passed(exception):
        return refused(request, reason, 400)
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    return disk_full(request) if disk.is_full(sys.exception(), settings.DATA_DIR) else defaults.server_error(request)
