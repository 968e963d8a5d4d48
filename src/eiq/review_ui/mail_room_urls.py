from django.urls import path

from eiq.review_ui.views import attachments, batches, inbox, tray

urlpatterns = [
    path("", inbox.inbox, name="inbox"),
    path("uploads", inbox.upload),
    path("uploads/progress", inbox.progress),
    path("files/<int:file_id>/dismiss", inbox.dismiss, name="dismiss"),
    path("batches", batches.listed, name="batches"),
    path("batches/<int:batch_id>", batches.one, name="batch"),
    path("batches/<int:batch_id>/change", batches.change, name="change-batch"),
    path("attachments", attachments.search, name="attachments"),
    path("packets/<int:packet_id>/pdf", attachments.pdf, name="packet-pdf"),
    path("tray", tray.waiting, name="tray"),
    path("tray/place", tray.place, name="place"),
]
