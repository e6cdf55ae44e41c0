"""Writing to teachers: the recipients before, and what became of each letter after."""

from __future__ import annotations

from urllib.parse import quote, urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.exchange.writing.sheets import as_csv
from scheduling.models import Letter
from scheduling.services import letters, mailing, workers
from scheduling.views import access
from scheduling.views.addresses import MACHINE, Site
from scheduling.views.downloads import download

TITLES = {
    letters.INVITATION: gettext_lazy("Invite teachers by e-mail"),
    letters.REMINDER: gettext_lazy("Remind those who have not answered"),
    letters.SCHEDULE: gettext_lazy("Send teachers their schedules"),
    letters.CHANGES: gettext_lazy("Write to the teachers affected"),
}


def mailto(draft: letters.Draft) -> str:
    """RFC 6068: a space is never a plus, and lines end in CRLF."""
    letter = draft.letter
    query = urlencode({"subject": letter.subject, "body": letter.body.replace("\n", "\r\n")}, quote_via=quote)
    return f"mailto:{quote(letter.address if draft.has_address else '', safe='@')}?{query}"


def for_mail_merge(drafts: list[letters.Draft]) -> bytes:
    rows = ([x.letter.teacher.name, x.letter.address, x.link, x.letter.subject, x.letter.body] for x in drafts)
    return as_csv([[_("Teacher"), _("E-mail"), _("Link"), _("Subject line"), _("Message")], *rows])


def index(request: HttpRequest, pk: int, occasion: str) -> HttpResponse:
    term, site = access.term(request, pk, editing=True), Site.of(request)

    def linker(path: str) -> str:
        return "" if site.reach == MACHINE else site.link(path)

    if request.method == "POST":
        if not mailing.send(term, occasion, linker, set(request.POST.getlist("to"))):
            messages.info(request, _("There was nothing left to send."))
        return redirect("letters", term.pk, occasion)
    drafts = letters.drafts(term, occasion, linker)
    if "list" in request.GET:
        return download(for_mail_merge(drafts), f"{term} - {TITLES[occasion]}", "csv")
    states = [draft.earlier.status for draft in drafts if draft.earlier]
    context = {
        "term": term,
        "site": site,
        "title": TITLES[occasion],
        "asking": occasion in (letters.INVITATION, letters.REMINDER),
        "rows": [(draft, mailing.recipient(draft), mailto(draft)) for draft in drafts],
        "set_up": mailing.is_set_up(),
        "can_send": any(draft.due or draft.unsure for draft in drafts),
        "sent": states.count(Letter.Status.SENT),
        "failed": states.count(Letter.Status.FAILED),
        "pending": states.count(Letter.Status.QUEUED) + states.count(Letter.Status.SENDING),
        "no_worker": not workers.alive().exists(),
    }
    return render(request, "sharing/letters.html", context)
