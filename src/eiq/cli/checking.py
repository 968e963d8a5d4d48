"""`eiq check`."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
