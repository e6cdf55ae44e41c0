"""The director's list of teachers' links, and the page behind each link."""

from __future__ import annotations

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from scheduling.models import Invitation
from scheduling.services import former_items, invitations, letters, store
from scheduling.templatetags.puvtt import qr_code
from scheduling.views import access
from scheduling.views.addresses import Site
from scheduling.views.helpers import number
from scheduling.views.items import chart_context, save_chart
from solver.problem import Timetable


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk, editing=True)
    if request.method == "POST":
        action, _colon, key = request.POST.get("action", "").partition(":")
        if action in ("renew", "revoke"):
            invitations.set_link(access.item(request, "teacher", number(key), term), working=action == "renew")
        elif action in ("open", "close"):
            invitations.set_open(term, collecting=action == "open")
        elif action == "invite":
            invitations.invite_everyone(term)
            if key in letters.KINDS:
                return redirect("letters", term.pk, key)
        return redirect("collection", term.pk)
    site = Site.of(request)
    if "qr" in request.GET:  # One at a time, since each takes a while to draw.
        shown = get_object_or_404(
            Invitation, teacher__term=term, teacher=number(request.GET["qr"]), token__isnull=False
        )
        return HttpResponse(qr_code(site.link(shown.get_absolute_url())))
    rows = [(t, getattr(t, "invitation", None)) for t in term.teachers.select_related("invitation")]
    context = {
        "term": term,
        "site": site,
        "rows": [(t, i, i and i.token and site.link(i.get_absolute_url())) for t, i in rows],
        "answered": sum(bool(invitation and invitation.answered) for _teacher, invitation in rows),
        "uninvited": any(invitation is None for _teacher, invitation in rows),
    }
    return render(request, "sharing/collection.html", context)


def held(token: str) -> Invitation:
    return get_object_or_404(
        Invitation.objects.select_related("teacher__term"), token=former_items.present_token(token)
    )


@login_not_required
@never_cache
def show(request: HttpRequest, token: str) -> HttpResponse:
    invitation = held(token)
    teacher = invitation.teacher
    if request.method == "POST":
        with store.writing(teacher.term_id) as term:
            invitations.require_open(term)
            invitations.note_answer(invitation)
        messages.success(request, _("Thank you. Your director can see your answer."))
        return redirect(invitation)
    with store.snapshot():
        teacher.refresh_from_db()
        problem = store.read(teacher.term_id)[0].problem
    chart = chart_context(problem, Timetable(), problem.teacher[teacher.name])
    context = {
        "token": token,
        "item": teacher,
        "chart": chart,
        "read_only": not teacher.term.collecting,
        "receipt": invitations.receipt_for(invitation),
    }
    return render(request, "sharing/invitation.html", context)


@login_not_required
@require_POST
def chart(request: HttpRequest, token: str) -> HttpResponse:
    invitation = held(token)
    teacher = invitation.teacher
    with store.writing(teacher.term_id) as term:
        invitations.require_open(term)
        teacher.refresh_from_db()
        if teacher.revision == number(request.POST.get("revision")):  # A chart that is refused is no answer.
            invitations.note_answer(invitation, request.POST.get("receipt", ""))
        return save_chart(request, teacher)
