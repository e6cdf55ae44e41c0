from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path, register_converter
from django.urls.converters import IntConverter, StringConverter
from django.views.i18n import set_language

from scheduling.presenting.kinds import KINDS
from scheduling.services.item_merging import KINDS as MERGEABLE
from scheduling.views import (
    accounts,
    advice,
    best_so_far,
    chains,
    collecting,
    downloads,
    edits,
    health,
    home,
    imports,
    invitations,
    item_merging,
    items,
    letters,
    matrices,
    published,
    publishing,
    rule_forms,
    rules,
    runs,
    sections,
    steps,
    terms,
    timetable,
    versions,
    week,
)


def one_of(name: str, *words: str) -> None:
    register_converter(type(name, (StringConverter,), {"regex": "|".join(words)}), name)


one_of("kind", *KINDS)
one_of("charted", *(kind for kind, about in KINDS.items() if about.charted))
one_of("mergeable", *MERGEABLE)
one_of("data", "xlsx", "json", "zip")
one_of("occasion", *letters.TITLES)
one_of("role", "room", "teacher")
register_converter(type("Key", (IntConverter,), {"regex": "[0-9]{1,15}"}), "key")

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("setup/", accounts.setup, name="setup"),
    path("login/", accounts.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("language/", login_not_required(set_language), name="language"),
    path("password/", accounts.password, name="password"),
    path("accounts/", accounts.index, name="accounts"),
    path("accounts/<key:pk>/", accounts.show, name="account"),
    path("a/<slug:token>/", invitations.show, name="invitation"),
    path("a/<slug:token>/chart/", invitations.chart, name="invitation-chart"),
    path("terms/<key:pk>/collection/", invitations.index, name="collection"),
    path("terms/<key:pk>/forms/", collecting.forms, name="forms"),
    path("terms/<key:pk>/forms/returned/", collecting.returned, name="returned-forms"),
    path("terms/<key:pk>/letters/<occasion:occasion>/", letters.index, name="letters"),
    path("terms/<key:pk>/website.zip", publishing.download_website, name="website"),
    path("", terms.index, name="terms"),
    path("terms/new/", terms.create, name="new-term"),
    path("terms/sample/", terms.sample, name="sample"),
    path("terms/upload/", imports.upload, name="upload"),
    path("uploads/<key:pk>/", imports.preview, name="import-preview"),
    path("template.xlsx", imports.template, name="template"),
    path("terms/<key:pk>/import/", imports.start, name="import"),
    path("terms/<key:pk>/publishing/", publishing.index, name="publishing"),
    path("terms/<key:pk>/links/", publishing.add_link, name="add-link"),
    path("links/<key:pk>/revoke/", publishing.revoke_link, name="revoke-link"),
    path("p/<slug:token>/", published.show, name="published"),
    path("p/<slug:token>/<slug:scope>/", published.show, name="published-schedule"),
    path("p/<slug:token>/<slug:scope>.ics", published.calendar, name="published-calendar"),
    path("terms/<key:pk>/", home.show, name="term"),
    path("terms/<key:pk>/week/", week.show, name="week"),
    path("terms/<key:pk>/copy/", terms.copy, name="copy-term"),
    path("terms/<key:pk>/delete/", terms.delete, name="delete-term"),
    path("terms/<key:pk>/<kind:kind>s/", items.index, name="items"),
    path("terms/<key:pk>/curriculum/", items.curriculum, name="curriculum"),
    path("terms/<key:pk>/expertise/", matrices.expertise, name="expertise"),
    path("terms/<key:pk>/loads/", matrices.loads, name="loads"),
    path("terms/<key:pk>/rules/", rules.index, name="rules"),
    path("terms/<key:pk>/order/", rules.set_order, name="term-order"),
    path("rules/<key:pk>/", rule_forms.show, name="rule"),
    path("terms/<key:pk>/rules/new/", rule_forms.new, name="new-rule"),
    path("rules/<key:pk>/switch/", rules.switch, name="switch-rule"),
    path("rules/<key:pk>/delete/", rules.delete, name="delete-rule"),
    path("terms/<key:pk>/advice/", advice.index, name="advice"),
    path("advice/<key:pk>/", advice.show, name="advice-piece"),
    path("advice/<key:pk>/accept/", advice.accept, name="accept-advice"),
    path("groups/<key:pk>/divide/", sections.divide, name="divide-group"),
    path("groups/<key:pk>/join/", sections.join, name="join-sections"),
    path("<mergeable:kind>s/<key:pk>/merge/", item_merging.merge, name="merge-item"),
    path("terms/<key:pk>/versions/", versions.index, name="versions"),
    path("terms/<key:pk>/compare/", versions.compare, name="compare"),
    path("<kind:kind>s/<key:pk>/", items.show, name="item"),
    path("<kind:kind>s/<key:pk>/row/", items.row, name="item-row"),
    path("<kind:kind>s/<key:pk>/delete/", items.delete, name="delete-item"),
    path("<charted:kind>s/<key:pk>/chart/", items.chart, name="chart"),
    path("versions/<key:pk>/", timetable.show, name="timetable"),
    path("versions/<key:pk>/preview/", timetable.preview, name="preview"),
    path("versions/<key:pk>/other-<role:role>s/", timetable.alternatives, name="alternatives"),
    path("versions/<key:pk>/edit/", edits.edit, name="edit"),
    path("versions/<key:pk>/search-longer/", chains.search_longer, name="search-longer"),
    path("versions/<key:pk>/figures/", versions.figures, name="version-figures"),
    path("versions/<key:pk>/rename/", versions.rename, name="rename-version"),
    path("versions/<key:pk>/duplicate/", versions.duplicate, name="duplicate-version"),
    path("versions/<key:pk>/restore/", versions.restore, name="restore-version"),
    path("versions/<key:pk>/delete/", versions.delete, name="delete-version"),
    path("versions/<key:pk>/runs/", runs.start, name="start-run"),
    path("versions/<key:pk>/schedules.xlsx", downloads.schedules, name="excel-schedules"),
    path("versions/<key:pk>/export/", downloads.index, name="export"),
    path("versions/<key:pk>/print/", downloads.to_print, name="print"),
    path("versions/<key:pk>/lectures.csv", downloads.lectures, name="lectures-csv"),
    path("versions/<key:pk>/calendar.ics", downloads.calendar, name="calendar"),
    path("versions/<key:pk>/term.<data:extension>", downloads.data, name="term-data"),
    path("versions/<key:pk>/publish/", publishing.publish, name="publish"),
    path("steps/<key:pk>/", steps.show, name="step"),
    path("steps/<key:pk>/undo/", steps.undo, name="undo-step"),
    path("runs/<key:pk>/", runs.show, name="run"),
    path("runs/<key:pk>/stop/", runs.stop, name="stop-run"),
    path("runs/<key:pk>/keep-searching/", runs.keep_searching, name="keep-searching"),
    path("runs/<key:pk>/best-so-far/", best_so_far.show, name="best-so-far"),
    path("priorities/<uuid:comparison>/", runs.priorities, name="priorities"),
]
