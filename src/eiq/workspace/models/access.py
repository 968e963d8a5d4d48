"""Signing in, as a person or as another system."""

from django.conf import settings
from django.db import models

__all__ = ["ApiToken", "FailedToken", "SignInAttempt", "SignInLink"]


class SignInLink(models.Model):
    token_sha256 = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE)
    expires_at = models.DateTimeField()


class SignInAttempt(models.Model):
    """It is deleted if it succeeds."""

    name = models.TextField()
    address = models.TextField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)


class ApiToken(models.Model):
    token_sha256 = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    label = models.TextField(blank=True)
    made_at = models.DateTimeField(auto_now_add=True)
    used_on = models.DateField(null=True)


class FailedToken(models.Model):
    address = models.TextField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)
