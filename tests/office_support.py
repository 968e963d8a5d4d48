"""For the tests of the office's pages."""

import html
import re

from django.contrib.auth import get_user

from eiq.workspace.models import Batch, SourceFile


def name_of(client):
    return get_user(client).username


def said(response):
    """The page's messages."""
    return html.unescape(" ".join(re.findall(r'<p class="notice \w+" role="\w+">(.*?)</p>', response.text)))


def text_of(response):
    main = re.search(r"<main.*</main>", response.text, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())


def received_on(packet, day):
    batch = Batch.objects.get_or_create(label="Mail", received_on=day)[0]
    SourceFile.objects.filter(pk__in=packet.pages.values("file")).update(batch=batch)
    return packet
