"""Encrypting the secrets that have to be read again.

The key is derived from the secret key, which is in neither the database nor a backup. Each purpose has
its own, so that one kind of secret cannot be passed off as another.
"""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac


def _cipher(purpose: str) -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("keytitle.encryption", purpose, algorithm="sha256").digest()))


def encrypt(text: str, purpose: str) -> str:
    return _cipher(purpose).encrypt(text.encode()).decode()


def decrypt(encrypted: str, purpose: str) -> str | None:
    """None if it was altered, or encrypted under another secret key or for another purpose."""
    try:
        return _cipher(purpose).decrypt(encrypted.encode(errors="replace")).decode()
    except InvalidToken:
        return None
