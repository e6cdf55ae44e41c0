"""Steps through the pages that several tests take."""

from django.core.files.uploadedfile import SimpleUploadedFile


def upload(client, name, content, term=None):
    return client.post(
        "/terms/upload/", {"file": SimpleUploadedFile(name, content), "into": term.pk if term else ""}, follow=True
    )


def confirm(client, preview):
    term, shown = preview.context["term"], preview.context["shown"]
    return client.post(
        preview.request["PATH_INFO"], {"apply": "", "into": term.pk if term else "", "fingerprint": shown.fingerprint}
    )


def publish(client, term):
    term.refresh_from_db()
    return client.post(f"/versions/{term.current_id}/publish/", {"revision": term.current.revision})
