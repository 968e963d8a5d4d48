from django.urls import path

from eiq.review_ui.http_api.calls import api
from eiq.review_ui.http_api.guard import PREFIX

urlpatterns = [
    path(PREFIX, api.urls),
]
