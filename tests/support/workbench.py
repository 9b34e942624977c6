"""The workbench as a browser without scripts uses it, and small media files."""

import io
import zipfile
from itertools import count

import httpx
import lxml.html
from PIL import Image

from tests.support.processes import NO_CERTIFICATES, eventually

PASSWORD = "a sample password"
_numbers = count()


def operation(server, operation, /, **arguments):
    return (
        server.owner.post(f"/api/operations/{operation}", json=arguments).raise_for_status().json()
    )


def new_user(server, role="curator", **details):
    name = f"{role}{next(_numbers)}"
    operation(server, "add_user", name=name, password=PASSWORD, details={"role": role, **details})
    return name


def bearing(server, user):
    token = operation(server, "create_token", user=user, label="")
    return httpx.Client(
        base_url=server.url,
        headers={"Authorization": f"Bearer {token}"},
        trust_env=False,
        verify=NO_CERTIFICATES,
        timeout=100,
    )


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response, self.status = visitor, response, response.status_code
        self.tree = lxml.html.fromstring(response.text, base_url=str(response.url))
        for template in self.tree.xpath("//template[not(ancestor::template)]"):
            template.drop_tree()
        self.text = " ".join(self.tree.find(".//main").text_content().split())

    def inputs(self, label):
        return self.tree.xpath("//*[@aria-label=$label][@name]", label=label)

    def name(self, label, at=0):
        return self.inputs(label)[at].get("name")

    def values(self, label):
        return [(each.value or "").strip() for each in self.inputs(label)]

    def follow(self, text):
        return self.visitor.open(
            self.response.url.join(self.tree.xpath("//a[normalize-space()=$t]/@href", t=text)[0])
        )

    def press(self, text, values=None, files=None):
        button = self.tree.xpath("//main//button[normalize-space()=$t or @aria-label=$t]", t=text)[
            0
        ]
        form = next(button.iterancestors("form"))
        sent = dict(form.form_values()) | (values or {})
        sent |= {button.get("name"): button.get("value", "")} if button.get("name") else {}
        sent = {
            name: value.replace("\n", "\r\n") if isinstance(value, str) else value
            for name, value in sent.items()
            if value is not None
        }
        address = self.response.url.join(button.get("formaction") or form.get("action") or "")
        if form.method == "GET":
            return self.visitor.open(address, **sent)
        return Page(self.visitor, self.visitor.client.post(address, data=sent, files=files))

    def close(self):
        """Gives up the editor's lease, as its script does when the page is left."""
        editor = self.tree.get_element_by_id("editor")
        lease = {"uri": editor.get("data-iri"), "page": editor.get("data-page"), "release": ""}
        lease["csrf_token"] = editor.fields["csrf_token"]
        self.visitor.client.post(editor.get("data-lease"), data=lease).raise_for_status()

    def finished(self):
        def done():
            page = self.visitor.open(self.response.url)
            return page.tree.find(".//progress") is None and page

        return eventually(done)


class Visitor:
    def __init__(self, server):
        self.client = httpx.Client(
            base_url=server.url,
            headers={"Accept": "text/html"},
            follow_redirects=True,
            trust_env=False,
            verify=NO_CERTIFICATES,
            timeout=100,
        )

    def open(self, path, **parameters):
        return Page(self, self.client.get(path, params=parameters or None))

    def edit(self, iri, **parameters):
        return self.open("/curate/edit", uri=iri, **parameters)

    def sign_in(self, name, password=PASSWORD):
        self.name = name
        return self.open("/curate/sign-in").press("Sign in", {"name": name, "password": password})


def signed_in(server, role="curator", **details):
    visitor = Visitor(server)
    assert visitor.sign_in(new_user(server, role, **details)).status == 200
    return visitor


def picture(size=(90, 60), format="JPEG", colour="navy", **saving):
    Image.new("RGB", size, colour).save(file := io.BytesIO(), format, **saving)
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()
