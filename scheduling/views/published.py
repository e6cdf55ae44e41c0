"""What the holder of a link sees. It all comes from the latest publication, and none of it from the term's rows."""

from __future__ import annotations

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scheduling.exchange.writing import calendars, term_dates
from scheduling.models import Link
from scheduling.presenting.divided_groups import divided_groups_of, number_of
from scheduling.presenting.news import index_of, page_of
from scheduling.services import former_items, publishing
from scheduling.views.addresses import Site
from scheduling.views.downloads import download
from scheduling.views.helpers import number
from solver.problem import Resource


class Visit:
    def __init__(self, token: str) -> None:
        self.link = get_object_or_404(Link.objects.select_related("term"), token=token)
        publication = self.link.term.publications.defer("data").first()
        if publication is None:
            raise Http404
        self.publication, self.schedules = publication, publishing.schedules_of(publication)
        # A group may have been divided, or its wholes not listed, when this was published.
        groups = [*publication.names["group"].values(), *divided_groups_of(self.schedules.problem)]
        known = {
            **publication.names,
            "group": {str(number_of(name)): name for name in groups} | publication.names["group"],
        }
        self.known = {kind: {int(key): name for key, name in names.items()} for kind, names in known.items()}
        name = self.name_of(self.link.kind, self.link.item)
        resources = [] if self.link.kind and name is None else self.schedules.scope(self.link.kind, name or "")
        keys = {("group", name): f"group-{number_of(name)}" for name in groups}
        keys |= {
            (kind, name): f"{kind}-{pk}" for kind, names in publication.names.items() for pk, name in names.items()
        }
        self.allowed = {keys[resource.key]: resource for resource in resources}

    def name_of(self, kind: str, key: int) -> str | None:
        """What has been merged away, and is no longer published, is whatever took its place."""
        names = self.known.get(kind, {})
        if names and key not in names:
            key = former_items.followed(former_items.successors(self.link.term, kind), names).get(key, key)
        return names.get(key)

    def resource(self, scope: str) -> Resource:
        if scope in self.allowed:
            return self.allowed[scope]
        kind, _dash, key = scope.partition("-")
        wanted = kind, self.name_of(kind, number(key))
        if found := next((resource for resource in self.allowed.values() if resource.key == wanted), None):
            return found
        raise Http404


@login_not_required
@never_cache
@require_safe
def show(request: HttpRequest, token: str, scope: str = "") -> HttpResponse:
    visit = Visit(token)
    news = publishing.news_of(visit.publication)
    schedules, context = (
        visit.schedules,
        {"token": token, "publication": visit.publication, "several": len(visit.allowed) != 1},
    )
    if not scope and len(visit.allowed) != 1:
        lists = index_of(visit.allowed, news)
        return render(request, "sharing/published_index.html", {**context, "schedules": schedules, "lists": lists})
    scope = scope or next(iter(visit.allowed))
    resource, site = visit.resource(scope), Site.of(request)
    page = page_of(schedules, resource, news)
    page["key_to_weeks"] = term_dates.key_to_weeks(schedules.problem, schedules.week_of(resource))
    address = site.link(reverse("published-calendar", args=[token, scope]))
    subscribable = calendars.possible(schedules.problem)
    calendar = {"address": address, "webcal": "webcal:" + address.partition(":")[2]} if subscribable else None
    return render(
        request,
        "sharing/published.html",
        {**context, **page, "calendar": calendar, "site": site},
    )


@login_not_required
@never_cache
@require_safe
def calendar(request: HttpRequest, token: str, scope: str) -> HttpResponse:
    visit = Visit(token)
    resource = visit.resource(scope)
    if (content := publishing.calendar_of(visit.publication, resource, scope)) is None:
        raise Http404
    return download(content, f"{visit.schedules.problem.name} - {resource.id}", "ics")
