"""How much input is taken, and the causes of refusal that several formats share."""

MAX_FILE_BYTES = 2_000_000_000
MAX_PAGES = 10_000
MAX_PIXELS = 150_000_000  # a letter page at 1200 dpi has 135 million
SECONDS_FOR_A_PAGE = 120

MAX_ZIP_MEMBERS = 200_000
MAX_ZIP_BYTES = 100_000_000_000  # unpacked
MAX_ZIP_RATIO = 200  # uncompressed bitonal scans shrink about 30 times
ANY_RATIO_BELOW_BYTES = 1_000_000_000

MAX_DEPTH = 5  # of files within files
MAX_ATTACHED_BYTES = 200_000_000  # of an e-mail, or of all that a PDF holds: they are unpacked in memory
MAX_ATTACHED_FILES = 2_000

TOO_DEEP = f"it lies within more than the limit of {MAX_DEPTH} other files; unpack it with another program"
TOO_MUCH_ATTACHED = (
    f"the attachments are over the limit of {MAX_ATTACHED_BYTES / 1e6:g} MB or {MAX_ATTACHED_FILES:,} files;"
    " save them as files of their own"
)
NEEDS_PASSWORD = "the PDF is encrypted and needs a password; give it with --password"
LOST_DATA = "Its picture is damaged in the file, and some of it may be lost or out of place."
CUT_OFF = "the file is cut off before its end; copy or scan it again"


class UnreadableError(Exception):
    """A plain cause. `open_scan` adds the file's name and the page."""


def check_file_size(size: int) -> None:
    if size == 0:
        raise UnreadableError("the file is empty")
    if size > MAX_FILE_BYTES:
        raise UnreadableError(f"the file is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; split it")


def check_page_count(count: int) -> None:
    if count == 0:
        raise UnreadableError("the file has no pages")
    if count > MAX_PAGES:
        raise UnreadableError(f"the file has more than the limit of {MAX_PAGES:,} pages; split it")


def check_pixels(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise UnreadableError(
            f"the image has {width:,} x {height:,} pixels, over the limit of {MAX_PIXELS:,}; scan at 300 dpi"
        )
