"""A form that is sent twice is acted on once. A page needs nothing for this but `{% csrf_token %}`."""

from __future__ import annotations

import hashlib
import time
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.db import OperationalError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin

from scheduling.models import Submission
from scheduling.views.helpers import partial

REPEATS_WITHIN = timedelta(seconds=10)  # Of the answer. Later, the same form with the same values is meant.
ABANDONED_AFTER = timedelta(minutes=2)  # With no answer, as when the server was stopped.
PAUSE = 0.05


def digest_of(*values: object) -> str:
    """Keyed, since a form may hold a password."""
    return salted_hmac(__name__, ascii(values), algorithm="sha256").hexdigest()


def contents(request: HttpRequest) -> list[object]:
    """Django masks the CSRF token anew for each page, so the same form on another page differs."""
    found: list[object] = [request.get_full_path(), *request.POST.lists()]
    for field, files in request.FILES.lists():
        for file in files:
            content = hashlib.sha256()
            for chunk in file.chunks():
                content.update(chunk)
            file.seek(0)
            found.append((field, file.name, content.hexdigest()))
    return found


def answered_before(digest: str, browser: str) -> Submission | None:
    """Waits for a twin that is being dealt with. None means that this one is now recorded, and should go ahead."""
    # Once the browser has sent something else, sending the earlier form again is meant.
    superseded = Q(browser=browser) & ~Q(digest=digest) & ~Q(location="")
    while True:
        Submission.objects.filter(superseded | Q(expires__lt=timezone.now())).delete()
        first, created = Submission.objects.get_or_create(
            digest=digest, defaults={"browser": browser, "expires": timezone.now() + ABANDONED_AFTER}
        )
        if created or first.location:
            return None if created else first
        while Submission.objects.filter(digest=digest, location="", expires__gte=timezone.now()).exists():
            time.sleep(PAUSE)


class ActOnce(MiddlewareMixin):
    """Only a redirect is repeated. Any other answer changed nothing, so the twin gets one of its own."""

    def process_view(self, request: HttpRequest, *_view: object) -> HttpResponse | None:
        if request.method != "POST" or partial(request) or not request.POST.get("csrfmiddlewaretoken"):
            return None
        browser = digest_of(request.user.pk, request.COOKIES.get(settings.CSRF_COOKIE_NAME))
        digest = digest_of(browser, contents(request))
        try:
            first = answered_before(digest, browser)
        except OperationalError:  # Such as a full disk, which the view will meet and report if it writes.
            return None
        if first is None:
            vars(request)["submission"] = digest
            return None
        list(messages.get_messages(request))  # The first answer's cookie may have arrived. Reading them clears them.
        for level, text, tags in first.messages:
            messages.add_message(request, level, text, tags)
        return HttpResponseRedirect(first.location)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if "submission" not in vars(request):
            return response
        row = Submission.objects.filter(digest=vars(request)["submission"])
        with suppress(OperationalError):  # What the view did stands, and its answer must get through.
            # Logging in or choosing a language is done by a cookie, which a repeated answer would lack.
            if isinstance(response, HttpResponseRedirect) and not response.cookies and not request.session.modified:
                row.update(location=response.url, messages=pending(request), expires=timezone.now() + REPEATS_WITHIN)
            else:
                row.delete()
        return response


def pending(request: HttpRequest) -> list[tuple[int, str, str]]:
    """The messages for the next page, which stay for it."""
    found = [(told.level, str(told.message), told.extra_tags or "") for told in messages.get_messages(request)]
    for level, text, tags in found:
        messages.add_message(request, level, text, tags)
    return found
