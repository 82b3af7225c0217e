"""The service's signing keys. The first is made when it is first needed."""

from datetime import timedelta

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from pylti1p3.registration import Registration

from grader.web.models import Platform, SigningKey

STAYS_PUBLISHED = timedelta(days=7)


def _made() -> SigningKey:
    key, pem = rsa.generate_private_key(65537, 2048), serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    return SigningKey.objects.create(private_pem=private.decode(), public_pem=public.decode())


def current() -> SigningKey:
    return SigningKey.objects.filter(retired_at=None).order_by("pk").last() or _made()


def published() -> QuerySet[SigningKey]:
    current()
    return SigningKey.objects.exclude(retired_at__lt=timezone.now() - STAYS_PUBLISHED).order_by(
        "pk"
    )


def key_set() -> dict[str, object]:
    return {"keys": [Registration.get_jwk(key.public_pem) for key in published()]}


@transaction.atomic
def rotate() -> None:
    SigningKey.objects.filter(retired_at=None).update(retired_at=timezone.now(), private_pem="")
    _made()


def withdraw_retired() -> None:
    SigningKey.objects.exclude(retired_at=None).delete()


def registration(platform: Platform) -> Registration:
    """What PyLTI1p3 needs in order to sign a message to this platform."""
    key, known = current(), Registration()
    known.set_issuer(platform.issuer).set_client_id(platform.client_id)
    known.set_auth_token_url(platform.token_url).set_auth_audience(platform.audience)
    return known.set_tool_private_key(key.private_pem).set_tool_public_key(key.public_pem)
