from django.urls import path

from eiq.review_ui.views import inbox, tray

urlpatterns = [
    path("", inbox.inbox, name="inbox"),
    path("uploads", inbox.upload),
    path("uploads/progress", inbox.progress),
    path("tray", tray.waiting, name="tray"),
    path("tray/place", tray.place, name="place"),
]
