from django.urls import include, path

urlpatterns = [path("", include("scheduling.urls"))]

handler400 = "scheduling.views.refusals.bad_request"
handler500 = "scheduling.views.refusals.server_error"
