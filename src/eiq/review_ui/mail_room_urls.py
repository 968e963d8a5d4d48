from django.urls import path

from eiq.review_ui.views import batches, inbox, packet_pdf, tray

urlpatterns = [
    path("", inbox.inbox, name="inbox"),
    path("uploads", inbox.upload),
    path("uploads/progress", inbox.progress),
    path("files/<int:file_id>/dismiss", inbox.dismiss, name="dismiss"),
    path("batches", batches.listed, name="batches"),
    path("batches/<int:batch_id>", batches.one, name="batch"),
    path("batches/<int:batch_id>/change", batches.change, name="change-batch"),
    path("batches/<int:batch_id>/statement", batches.statement, name="statement"),
    path("packets/<int:packet_id>/pdf", packet_pdf.pdf, name="packet-pdf"),
    path("tray", tray.waiting, name="tray"),
    path("tray/place", tray.place, name="place"),
    path("packets/<int:packet_id>/pages", tray.of_packet, name="packet-pages"),
    path("packets/<int:packet_id>/pages/take-out", tray.take_out, name="take-out"),
    path("pages/<int:page_id>/take-out", tray.take_out_one),
]
