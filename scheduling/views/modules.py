"""Adding a module."""

from __future__ import annotations

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_noop, ngettext

from scheduling.forms.base import refusals_on
from scheduling.forms.modules import ModuleForm
from scheduling.presenting.wording import listed
from scheduling.services import history, modules
from scheduling.services.refusal import Stale
from scheduling.views import access, steps
from solver.messages import say


def save(request: HttpRequest, form: ModuleForm) -> HttpResponse:
    module = form.module
    summary = say(gettext_noop("Add the module %(name)s"), name=module.subject)
    with history.step(form.term.pk, access.user(request), summary) as step:
        term = step.term
        if (
            term.revision != form.term.revision + 1
            and not ModuleForm(term, access.rights(request), form.data).is_valid()
        ):
            raise Stale
        if form.cleaned_data.get("several_courses"):
            term.one_course_per_group = False
            term.save(update_fields=["one_course_per_group"])
        modules.add(term, module)
    steps.announce(request, step)
    if wanting := module.teachers_wanting(term):
        said = ngettext(
            "%(name)s needs %(count)d more teacher who can teach it. Tick one under Expertise.",
            "%(name)s needs %(count)d more teachers who can teach it. Tick them under Expertise.",
            wanting,
        )
        messages.warning(request, said % {"name": module.subject, "count": wanting})
    if any(part.sections for part in module.parts):
        return redirect("option-sets", term.pk)
    return redirect("items", term.pk, "course")


def new(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk, editing=True)
    form = ModuleForm(term, access.rights(request), request.POST or None)
    if form.is_valid():
        with refusals_on(form):
            return save(request, form)
    administrators = User.objects.filter(is_superuser=True, is_active=True).values_list("username", flat=True)
    return render(request, "data/module.html", {"term": term, "form": form, "administrators": listed(administrators)})
