"""Publishing, the term's dates, and the links that are handed out."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.exchange.reading import archives, weekdays
from scheduling.exchange.writing import term_dates, website
from scheduling.forms.calendar import CalendarForm
from scheduling.models import Publication
from scheduling.presenting.costs import Cost, Costs
from scheduling.presenting.means import WEEKS
from scheduling.presenting.news import Edition, News
from scheduling.presenting.own_week import Offer
from scheduling.presenting.proofs import figures
from scheduling.presenting.schedules import Schedules
from scheduling.services import caches, former_items, publishing, store, terms
from scheduling.services.refusal import Refusal
from scheduling.views import access
from scheduling.views.addresses import Site
from scheduling.views.downloads import download, parse_scope, scope_choices
from scheduling.views.helpers import linked, number
from solver.messages import Finding, Message

LISTED = 20


def recorded(publication: Publication) -> dict[str, Any] | None:
    """What its rules cost when it was published. None if it had no rules, as with an earlier release."""
    report = publication.data.get("report")
    if not report or not (report["rules"] or report["ignored"]):
        return None
    weeks = report["score"].get(WEEKS, 1)
    rows = [
        Cost(None, Message.from_json(words), weight, (amount,), weeks)
        for words, weight, amount in report["rules"]
        if amount
    ]
    rows.sort(key=lambda row: (row.weight is not None, -row.costs[0]))
    wished = any(weight for _words, weight, _amount in report["rules"])
    return {
        "figures": figures({name: n for name, n in report["score"].items() if name != "wishes" or wished}),
        "costs": Costs(rows[:LISTED], max(0, len(rows) - LISTED), len(report["rules"]) - len(rows)),
        "confirmed": [Message.from_json(message) for message in report["confirmed"][:LISTED]],
        "more": max(0, len(report["confirmed"]) - LISTED),
        "ignored": report["ignored"],
    }


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.administered_term(request, pk)
    stored, timetable = store.read(term.pk)
    form = CalendarForm(stored.problem, request.POST or None)
    if form.is_valid():
        terms.set_dates(term, form.calendar())
        messages.success(request, _("Saved. Subscribed calendars get these dates when you next publish."))
        return redirect("publishing", term.pk)
    schedules, latest = Schedules(stored.problem, timetable), term.publications.first()
    musts = publishing.broken_musts(schedules)
    present, site = Edition(schedules, publishing.names_in(stored)), Site.of(request)
    names = {kind: {**(latest.names[kind] if latest else {}), **its} for kind, its in present.names.items()}
    for kind, its in names.items():
        merged = former_items.followed(former_items.successors(term, kind), set(map(int, its)))
        its |= {str(former): its[str(key)] for former, key in merged.items()}
    up_to_date = latest and publishing.is_published(latest, stored.problem, timetable)
    context = {
        "term": term,
        "form": form,
        "latest": latest,
        "up_to_date": up_to_date,
        "coming_news": latest and not up_to_date and News(publishing.edition(latest), present),
        "published_news": latest and publishing.news_of(latest),
        "site": site,
        "weekday_guess": weekdays.guess_told(stored.problem),
        "key_to_weeks": term_dates.key_to_weeks(stored.problem, timetable.lectures),
        "repetition": term_dates.repetition_told(stored.problem, timetable.lectures),
        "musts": linked((Finding("over_rule", v.message, ("rule", str(v.rule))) for v in musts[:LISTED]), stored),
        "more_musts": max(0, len(musts) - LISTED),
        "revision": stored.term.revision,
        "ignored": stored.problem.ignored,
        "record": latest and recorded(latest),
        "schedules": schedules,
        "scopes": scope_choices(stored),
        "links": [
            (link, names.get(link.kind, {}).get(str(link.item)), site.link(link.get_absolute_url()))
            for link in term.links.all()
        ],
    }
    return render(request, "sharing/publishing.html", context)


@require_POST
def publish(request: HttpRequest, pk: int) -> HttpResponse:
    author, version = access.administrator(request), access.version(request, pk)
    confirmed = number(request.POST["confirmed"]) if "confirmed" in request.POST else None
    publishing.publish(version, number(request.POST.get("revision")), author, confirmed)
    messages.success(request, _("%(name)s is published. The links below show it now.") % {"name": version})
    return redirect("publishing", version.term_id)


def download_website(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    if (latest := term.publications.first()) is None:
        raise Refusal(_("Nothing is published yet"))
    schedules, news = publishing.schedules_of(latest), publishing.news_of(latest)
    teachers = "teachers" in request.GET
    offer = Offer(schedules, latest.names, merged=publishing.merged_since(latest))
    files = website.files(
        schedules, term.created.isoformat(), teachers=teachers, news=news, sequence=latest.pk, offer=offer
    )
    return download(archives.pack(files), schedules.problem.name, "zip")


@require_POST
def add_link(request: HttpRequest, pk: int) -> HttpResponse:
    term, (kind, key) = access.term(request, pk), parse_scope(request.POST.get("scope", ""))
    if kind and key not in caches.term_now(term.pk).choices(kind):
        raise Http404
    term.links.create(kind=kind, item=key, author=access.user(request))
    return redirect("publishing", term.pk)


@require_POST
def revoke_link(request: HttpRequest, pk: int) -> HttpResponse:
    link = access.link(request, pk)
    link.delete()
    messages.success(request, _("The link no longer works."))
    return redirect("publishing", link.term_id)
