"""From the error rate that an agency accepts to the confidence that a value needs."""

from eiq.reconcile.results import Field

DEFAULT_ERROR_RATE = 0.002
ERROR_RATES = (0.0001, 0.05)


def calibrated(field: Field) -> float:
    return round(field.confidence if field.written is not None else 1 - (1 - field.confidence) / 5, 4)


def threshold(error_rate: float) -> float:
    return 1 - 10 * error_rate
