"""Signing in."""

from django.conf import settings
from django.db import models

__all__ = ["SignInAttempt", "SignInLink"]


class SignInLink(models.Model):
    token_sha256 = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE)
    expires_at = models.DateTimeField()


class SignInAttempt(models.Model):
    """It is deleted if it succeeds."""

    name = models.TextField()
    address = models.TextField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)
