"""What the holder of a link sees. It all comes from the latest publication, and none of it from the term's rows."""

from __future__ import annotations

from functools import cached_property

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scheduling.exchange.writing import calendars, term_dates
from scheduling.models import Link
from scheduling.presenting import own_week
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

    @cached_property
    def offer(self) -> own_week.Offer:
        within = list(self.allowed.values()) if self.link.kind else None
        merged = publishing.merged_since(self.publication)
        return own_week.Offer(self.schedules, self.publication.names, within, merged)

    def subscription(self, request: HttpRequest, scope: str) -> dict[str, object]:
        site = Site.of(request)
        address = site.link(reverse("published-calendar", args=[self.link.token, scope]))
        calendar = {"address": address, "webcal": "webcal:" + address.partition(":")[2]}
        return {"site": site, "calendar": calendar if calendars.possible(self.schedules.problem) else None}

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
    several = len(visit.allowed) != 1 or (not visit.link.kind and bool(visit.offer))
    schedules, context = (
        visit.schedules,
        {"token": token, "publication": visit.publication, "several": several},
    )
    choosing = reverse("published-schedule", args=[token, own_week.SCOPE])
    if scope == own_week.SCOPE:
        if not visit.offer:  # A bookmark of it can outlast the options.
            return redirect("published", token)
        key = term_dates.key_to_weeks(schedules.problem, visit.offer.lectures((), visit.offer.courses))
        page = {"schedules": schedules, "offer": visit.offer.data(news.new if news else ()), "key_to_weeks": key}
        return render(
            request, "sharing/published_own_week.html", {**context, **page, **visit.subscription(request, scope)}
        )
    if not scope and several:
        page = {
            "schedules": schedules,
            "lists": index_of(visit.allowed, news),
            "own_week": choosing if visit.offer else "",
        }
        return render(request, "sharing/published_index.html", {**context, **page})
    scope = scope or next(iter(visit.allowed))
    resource = visit.resource(scope)
    page = page_of(schedules, resource, news)
    page["key_to_weeks"] = term_dates.key_to_weeks(schedules.problem, schedules.week_of(resource))
    page["own_week"] = visit.offer.address_for(resource, choosing)
    return render(request, "sharing/published.html", {**context, **page, **visit.subscription(request, scope)})


@login_not_required
@never_cache
@require_safe
def calendar(request: HttpRequest, token: str, scope: str) -> HttpResponse:
    visit = Visit(token)
    if scope == own_week.SCOPE:
        groups, courses = (visit.offer.named(kind, request.GET.get(f"{kind}s", "")) for kind in own_week.KINDS)
        lectures, name = visit.offer.lectures(groups, courses), _("My week")
        content = publishing.calendar_with(visit.publication, lectures, name, scope)
    else:
        resource = visit.resource(scope)
        content, name = publishing.calendar_of(visit.publication, resource, scope), resource.id
    if content is None:
        raise Http404
    return download(content, f"{visit.schedules.problem.name} - {name}", "ics")
