from __future__ import annotations

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from scheduling.services import workers


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    alive = workers.alive().exists()
    return HttpResponse("ok" if alive else "no worker", content_type="text/plain", status=200 if alive else 503)
