"""Dividing a group into sections, and joining them again."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST

from scheduling.forms.base import valid
from scheduling.forms.sections import JoiningForm, SectionsForm
from scheduling.presenting.wording import listed
from scheduling.services import history, sections
from scheduling.views import access
from scheduling.views.steps import announce, confirmed
from solver.messages import names, say


@require_POST
def divide(request: HttpRequest, pk: int) -> HttpResponse:
    group, labels = access.item(request, "group", pk), valid(SectionsForm(request.POST))["sections"]
    made = sections.section_names(group.name, labels)
    summary = say(gettext_noop("Divide %(name)s into %(sections)s"), name=group.name, sections=names(made))
    with history.step(group.term_id, access.user(request), summary) as step:  # Nothing is lost, so nothing is asked.
        sections.divide(step, pk, labels)
    said = _("%(name)s is now %(sections)s. Its courses are still for the whole. Add one for each section here.")
    announce(request, step, said % {"name": group, "sections": listed(made)})
    return redirect("items", group.term_id, "course")


def join(request: HttpRequest, pk: int) -> HttpResponse:
    group, whole = access.item(request, "group", pk), request.POST.get("whole", request.GET.get("whole", ""))
    rights = access.rights(request)
    rights.require_item(group)
    if whole not in group.part_of:
        raise Http404
    form = JoiningForm(request.POST or None, initial={"whole": whole})
    fate = form.cleaned_data["courses"] if form.is_valid() else sections.ONE_OF_EACH
    joining = sections.Joining(group.term, whole, fate)
    rights.refuse(item.name for item in (*joining.members, *joining.shared) if not rights.may_change(item))
    if not form.is_valid():
        context = {"term": group.term, "kind": "group", "item": group, "joining": joining, "form": form}
        return render(request, "data/join.html", context)
    return confirmed(
        request,
        group.term,
        lambda step: sections.Joining(step.term, whole, fate).apply(),
        summary=say(gettext_noop("Join the sections of %(name)s"), name=whole),
        button=_("Join the sections"),
        back=reverse("join-sections", args=[pk], query={"whole": whole}),
        then=joining.members[0].get_absolute_url(),
        notes=list(joining.notes()),
    )
