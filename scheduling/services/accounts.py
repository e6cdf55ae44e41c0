"""The first account."""

from __future__ import annotations

from django.contrib.auth.models import User
from django.utils.crypto import salted_hmac


def needs_setup() -> bool:
    return not User.objects.exists()


def setup_token() -> str:
    """Known only to whoever can read the server's output or its key, and of no use once an account exists."""
    return salted_hmac("puvtt.setup", "", algorithm="sha256").hexdigest()[:32]
