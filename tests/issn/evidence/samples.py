"""Small real files, and sending them."""

from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from tests.issn.applications.cast import API


def picture(kind, **options):
    stream = BytesIO()
    Image.radial_gradient("L").save(stream, kind, **options)
    return stream.getvalue()


PDF, PNG, JPEG = picture("PDF"), picture("PNG"), picture("JPEG")


def upload(name="cover.png", content=PNG):
    return SimpleUploadedFile(name, content, "image/png")


def send(client, application, name="cover.png", content=PNG, **fields):
    return client.post(f"{API}/status/{application.token}/files", {"file": upload(name, content), **fields})
