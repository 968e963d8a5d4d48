"""Takes the attachments out of an e-mail, as a mail program or a scanner saves it."""

import email
import email.policy
import re
from collections.abc import Iterator
from email.message import Message

_HEADER = re.compile(
    rb"^(from|to|subject|date|mime-version|content-type|received|return-path|message-id):", re.I | re.M
)
_STARTS_AS_ONE = re.compile(rb"(\xef\xbb\xbf)?(From |[!-9;-~]+:)")
_LEAST_HEADERS = 3
_LOGO_BYTES = 20_000
"""A picture in the text that is smaller than this is part of a signature."""


def is_mail(head: bytes) -> bool:
    return bool(_STARTS_AS_ONE.match(head)) and len(set(_HEADER.findall(head))) >= _LEAST_HEADERS


def attachments(mail: bytes) -> Iterator[tuple[str, bytes]]:
    """Each one's name and bytes, those of forwarded mail too."""
    message = email.message_from_bytes(mail.removeprefix(b"\xef\xbb\xbf"), policy=email.policy.default)
    for number, part in enumerate(filter(_is_attached, message.walk()), 1):
        data = part.get_payload(decode=True)
        if isinstance(data, bytes) and not (part["Content-ID"] and _is_a_logo(part, data)):
            yield part.get_filename() or f"attachment {number}", data


def _is_attached(part: Message) -> bool:
    is_text = part.get_content_maintype() == "text" and not part.get_filename()
    return not (part.is_multipart() or is_text or part.get_content_subtype().endswith("-signature"))


def _is_a_logo(part: Message, data: bytes) -> bool:
    in_the_text = part.get_content_maintype() == "image" and part.get_content_disposition() != "attachment"
    return in_the_text and len(data) < _LOGO_BYTES
