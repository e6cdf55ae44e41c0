"""What the holder of a link sees. It all comes from the latest publication, and none of it from the term's rows."""

from __future__ import annotations

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scheduling.exchange import calendars
from scheduling.models import Link
from scheduling.presenting.kinds import KINDS
from scheduling.presenting.wholes import number_of, wholes_of
from scheduling.services import publishing
from scheduling.views.downloads import download
from solver.problem import Resource


class Visit:
    def __init__(self, token: str) -> None:
        self.link = get_object_or_404(Link.objects.select_related("term"), token=token)
        publication = self.link.term.publications.defer("data").first()
        if publication is None:
            raise Http404
        self.publication, self.schedules = publication, publishing.schedules_of(publication)
        # A group may have been divided, or its wholes not listed, when this was published.
        groups = [*publication.names["group"].values(), *wholes_of(self.schedules.problem)]
        known = {
            **publication.names,
            "group": {str(number_of(name)): name for name in groups} | publication.names["group"],
        }
        name = known.get(self.link.kind, {}).get(str(self.link.item))
        resources = [] if self.link.kind and name is None else self.schedules.scope(self.link.kind, name or "")
        keys = {("group", name): f"group-{number_of(name)}" for name in groups}
        keys |= {
            (kind, name): f"{kind}-{pk}" for kind, names in publication.names.items() for pk, name in names.items()
        }
        self.allowed = {keys[resource.key]: resource for resource in resources}

    def resource(self, scope: str) -> Resource:
        if scope not in self.allowed:
            raise Http404
        return self.allowed[scope]


@login_not_required
@never_cache
@require_safe
def show(request: HttpRequest, token: str, scope: str = "") -> HttpResponse:
    visit = Visit(token)
    schedules, context = (
        visit.schedules,
        {"token": token, "publication": visit.publication, "several": len(visit.allowed) != 1},
    )
    if not scope and len(visit.allowed) != 1:
        lists = [
            (KINDS[role].title, [(key, r.id) for key, r in visit.allowed.items() if r.role == role])
            for role in ("group", "teacher", "room")
        ]
        return render(request, "sharing/published_index.html", {**context, "schedules": schedules, "lists": lists})
    scope = scope or next(iter(visit.allowed))
    week = schedules.of(visit.resource(scope))
    agenda = [(day, schedules.agenda(week, index)) for index, day in enumerate(schedules.problem.days)]
    address = request.build_absolute_uri(reverse("published-calendar", args=[token, scope]))
    subscribable = schedules.problem.calendar and len(schedules.problem.days) <= 7
    calendar = {"address": address, "webcal": "webcal:" + address.partition(":")[2]} if subscribable else None
    return render(
        request,
        "sharing/published.html",
        {**context, "schedules": schedules, "week": week, "agenda": agenda, "calendar": calendar},
    )


@login_not_required
@never_cache
@require_safe
def calendar(request: HttpRequest, token: str, scope: str) -> HttpResponse:
    visit = Visit(token)
    schedules, resource = visit.schedules, visit.resource(scope)
    if schedules.problem.calendar is None or len(schedules.problem.days) > 7:
        raise Http404
    title, identity = f"{schedules.problem.name} - {resource.id}", f"{visit.link.term.created.isoformat()}:{scope}"
    lectures = schedules.week_of(resource)
    return download(calendars.write(schedules, lectures, title, identity, visit.publication.pk), title, "ics")
