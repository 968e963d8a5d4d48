from django.urls import path

from eiq.review_ui.http_api.calls import api
from eiq.review_ui.http_api.guard import PREFIX
from eiq.review_ui.office import dockets, people, search, season, work

urlpatterns = [
    path(PREFIX, api.urls),
    path("search", search.results, name="search"),
    path("attachments", search.results, {"only": "attachments"}, name="attachments"),
    path("next-packet", work.next_packet, name="next-packet"),
    path("packets/<int:packet_id>/take", work.take, name="take"),
    path("packets/<int:packet_id>/notes", dockets.notes, name="notes"),
    path("packets/<int:packet_id>/notes/add", dockets.add_note, name="add-note"),
    path("packets/<int:packet_id>/tags", dockets.tag, name="tag"),
    path("packets/<int:packet_id>/dates", dockets.set_dates, name="dates"),
    path("season", season.glance, name="season"),
    path("season/file", season.exported, name="season-file"),
    path("season/due-date", season.set_due_date, name="due-date"),
    path("supervision/work", work.overview, name="work"),
    path("supervision/work/assign", work.assign, name="assign"),
    path("supervision/people", people.listed, name="people"),
    path("supervision/people/add", people.add, name="add-user"),
    path("supervision/people/change", people.change, name="change-user"),
    path("supervision/tokens/add", people.add_token, name="add-token"),
    path("supervision/tokens/revoke", people.revoke_token, name="revoke-token"),
    path("account", people.account, name="account"),
    path("account/password", people.change_password, name="password"),
]
