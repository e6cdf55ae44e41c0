from django.contrib.auth.views import LogoutView
from django.urls import path

from scheduling.views import accounts, downloads, health, runs, terms, timetable

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("setup/", accounts.setup, name="setup"),
    path("login/", accounts.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("", terms.index, name="terms"),
    path("terms/sample/", terms.sample, name="sample"),
    path("terms/upload/", terms.upload, name="upload"),
    path("terms/<int:pk>/", terms.home, name="term"),
    path("terms/<int:pk>/runs/", runs.start, name="start-run"),
    path("runs/<int:pk>/", runs.show, name="run"),
    path("runs/<int:pk>/stop/", runs.stop, name="stop-run"),
    path("versions/<int:pk>/", timetable.show, name="timetable"),
    path("versions/<int:pk>/schedules.xlsx", downloads.schedules, name="excel-schedules"),
]
