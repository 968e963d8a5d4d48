from django.urls import path

from eiq.review_ui.views import downloads

urlpatterns = [
    path("export", downloads.choose, name="export"),
    path("export/file", downloads.exported, name="exported"),
    path("export/outcome", downloads.outcome),
    path("export/<int:errand_id>", downloads.workbook, name="workbook"),
    path("packets/<int:packet_id>/evidence", downloads.evidence, name="evidence"),
    path("files/<int:file_id>", downloads.source_file, name="source-file"),
]
