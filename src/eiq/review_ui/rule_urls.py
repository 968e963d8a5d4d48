from django.urls import path

from eiq.review_ui.views import rules, summary

urlpatterns = [
    path("rules", rules.listed, name="rules"),
    path("rules/change", rules.change, name="change-rule"),
    path("rules/load", rules.load, name="load-rules"),
    path("rules/file", rules.download, name="rules-file"),
    path("packets/<int:packet_id>/waive/withdraw", summary.withdraw_waiver, name="withdraw-waiver"),
]
