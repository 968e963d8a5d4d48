"""Settings as people type and read them."""

from contextlib import suppress

from eiq.errors import NotAllowedError


def as_percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def share_of(percentage: str, called: str, least: float, most: float) -> float:
    """The sign may be left out: 0.2 is 0.2%."""
    with suppress(ValueError):
        if least <= (share := round(float(percentage.strip().removesuffix("%")) / 100, 8)) <= most:
            return share
    raise NotAllowedError(f"The {called} must be a percentage from {as_percent(least)} to {as_percent(most)}.")
