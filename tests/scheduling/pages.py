"""Steps through the pages that several tests take."""

from django.core.files.uploadedfile import SimpleUploadedFile


def upload(client, name, content, term=None):
    return client.post(
        "/terms/upload/", {"file": SimpleUploadedFile(name, content), "into": term.pk if term else ""}, follow=True
    )


def confirm(client, preview, **answers):
    term, shown = preview.context["term"], preview.context["shown"]
    data = {"apply": "", "into": term.pk if term else "", "fingerprint": shown.fingerprint, **answers}
    return client.post(preview.request["PATH_INFO"], data)


def publish(client, term):
    term.refresh_from_db()
    return client.post(f"/versions/{term.current_id}/publish/", {"revision": term.current.revision})


def agree(client, page, **ticks):
    """Press the button of a page that shows what will change."""
    data = {"agreed": page.context["fingerprint"], **ticks}
    for name, value in page.context["fields"]:
        data.setdefault(name, []).append(value)
    return client.post(page.request["PATH_INFO"], data)


def undo(client, term):
    """The term's last step."""
    done = agree(client, client.get(f"/steps/{term.steps.first().pk}/undo/"))
    assert done.status_code == 302
