"""Finds the RNs that a page prints anywhere, with no layout to say where."""

import re

from eiq.extract.sheet import STRUCK, Sheet

_RN = re.compile(r"(?<![A-Z])RN\W{0,3}(\d{9})(?!\d)")


def rns_on(sheet: Sheet) -> list[str]:
    words = [token for token in sheet.tokens if token.kind != "writing"]
    found = []
    for before, word in zip([None, *words], words, strict=False):
        label = before.text if before and before.run == word.run and word.text[:1].isdigit() else ""
        if (match := _RN.search(f"{label} {word.text}".upper())) and word.is_legible and not word.share(STRUCK):
            found.append(f"RN{match[1]}")
    return list(dict.fromkeys(found))
