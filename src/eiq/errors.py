"""The errors that a user can act on. Each carries the command's exit code."""

from pathlib import Path


class EiqError(Exception):
    """Base of every error that eiq raises on purpose. Its text is one line, fit to show."""

    exit_code = 1


class InputError(EiqError):
    """A scan, prior file or layout was refused."""

    def __init__(self, file: str | Path, reason: str) -> None:
        super().__init__(file, reason)
        self.file = str(file)
        self.reason = " ".join(reason.split())

    def __str__(self) -> str:
        return f"{self.file}: {self.reason}"


class UnreachableError(InputError):
    """The system would not hand over a file's bytes. That says nothing of what is in it, and may pass."""


class NotAllowedError(EiqError):
    """What was asked cannot be done to this packet, page or value as it stands."""


class WorkspaceError(EiqError):
    """The workspace's folder or database cannot be used."""

    exit_code = 3


class InstallationError(EiqError):
    """Something that ships with eiq is missing or damaged."""

    exit_code = 3


def plainly(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def printable(text: str) -> str:
    """Text from a scan or a file's name must not act as a terminal's control code."""
    return "".join(character if character.isprintable() else "\ufffd" for character in text)


def as_text(text: str) -> str:
    """A file's name that is not UTF-8 holds halves of characters, which no database or JSON takes."""
    return text.encode(errors="replace").decode()
