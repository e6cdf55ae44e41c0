"""Forms as a browser would send them."""

from html.parser import HTMLParser


class Controls(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.forms, self.named = [], None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        its = dict(attributes)
        if tag == "form":
            self.forms.append({})
        elif tag in ("select", "textarea"):
            self.named = its.get("name")
        elif tag == "option" and self.named and ("selected" in its or self.named not in self.forms[-1]):
            self.forms[-1][self.named] = its["value"]
        elif tag == "input" and "name" in its and self.forms:
            if its.get("type") == "checkbox" and "checked" in its:
                self.forms[-1].setdefault(its["name"], []).append(its.get("value", "on"))
            elif its.get("type") not in ("checkbox", "radio") or "checked" in its:
                self.forms[-1][its["name"]] = its.get("value", "")

    def handle_data(self, data):
        if self.named and self.lasttag == "textarea":
            self.forms[-1][self.named] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.named = None


def opened(response):
    """The values of the page's own form."""
    marks = {"shown", "subject_name", "curriculum", "preset"}
    return next(form for form in Controls(response.text).forms if marks & form.keys())


def saved(client, item, **typed):
    address = item.get_absolute_url()
    return client.post(address, opened(client.get(address)) | typed)
