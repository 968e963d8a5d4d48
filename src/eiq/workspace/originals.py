"""Keeps each file as it arrived, under its checksum, and shows its pages."""

import hashlib
import os
import tempfile
import threading
from pathlib import Path
from typing import IO

from eiq.errors import InputError, WorkspaceError
from eiq.extract.limits import UnreadableError, check_file_size
from eiq.workspace.models import Page
from eiq.workspace.setup import folder

ONE_AT_A_TIME = threading.RLock()
"""PDFium must not be used by two threads at once."""


def original(sha256: str) -> Path:
    return folder() / "originals" / sha256[:2] / sha256


def store(stream: IO[bytes], name: str) -> str:
    """Gives the checksum, once the copy is safely on disk."""
    digest = hashlib.sha256()
    try:
        with tempfile.TemporaryDirectory(dir=folder(), prefix="incoming-") as scratch:
            with (Path(scratch) / "copy").open("wb") as copy:
                while chunk := stream.read(1 << 20):
                    digest.update(chunk)
                    copy.write(chunk)
                    check_file_size(copy.tell() or 1)
                copy.flush()
                os.fsync(copy.fileno())
            target = original(digest.hexdigest())
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                Path(copy.name).replace(target)
                target.chmod(0o400)
    except UnreadableError as error:
        raise InputError(name, str(error)) from error
    except OSError as error:
        raise WorkspaceError(
            f"{folder()}: {name} could not be stored: {(error.strerror or str(error)).lower()}"
        ) from error
    return digest.hexdigest()


def page_image(page: Page) -> Path:
    """The upright page as a JPEG. The `cache` folder can be emptied at any time."""
    from PIL import Image

    from eiq.extract.files import open_scan
    from eiq.extract.upright import turned

    file = folder() / "cache" / f"{page.file.sha256}-{page.index}-{page.rotation:.2f}.jpg"
    if not file.exists():
        with ONE_AT_A_TIME, open_scan(original(page.file.sha256)) as scan:
            pixels = scan.page(page.index).image
        file.parent.mkdir(exist_ok=True)
        draft = file.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        Image.fromarray(turned(pixels, page.rotation, 255)).save(draft, "JPEG", quality=88, subsampling=0)
        draft.replace(file)
    return file
