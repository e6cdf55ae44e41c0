from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.forms.base import valid
from scheduling.forms.sections import SectionsForm
from scheduling.presenting.wording import listed
from scheduling.services import sections
from scheduling.views import access


@require_POST
def divide(request: HttpRequest, pk: int) -> HttpResponse:
    group, data = access.item(request, "group", pk), valid(SectionsForm(request.POST))
    made = sections.divide(group, data["sections"])
    said = _("%(name)s is now %(sections)s. Its courses are still for the whole. Add one for each section here.")
    messages.success(request, said % {"name": group, "sections": listed(section.name for section in made)})
    return redirect("items", group.term_id, "course")
