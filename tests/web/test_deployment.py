"""The manual's nginx configuration, with TLS and a path prefix."""

import json
import os
import re
import shutil
import ssl
import subprocess
from urllib.parse import urljoin

import httpx
import pytest

from tests.support.processes import serving
from tests.support.stores import free_port, running
from tests.support.workbench import Visitor, new_user, picture
from tools.generate import ROOT
from triplecat import Catalogue

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")


def test_behind_nginx(folder, tmp_path, cli):
    if not NGINX:
        pytest.skip("nginx is not installed")
    port, chain, key = free_port(), tmp_path / "chain.pem", tmp_path / "key.pem"
    base = f"https://127.0.0.1:{port}/id/"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=sample -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [*request.split(), "-out", chain, "-keyout", key], check=True, capture_output=True
    )
    Catalogue.init(folder, base=base)
    with serving(folder) as server:
        site = re.search(
            r"```nginx\n(.*?)```", (ROOT / "docs" / "deployment.md").read_text(), re.S
        )[1]
        site = site.replace("443", f"127.0.0.1:{port}").replace(
            "/etc/ssl/example.org", str(tmp_path)
        )
        site = site.replace("http://127.0.0.1:8000", server.url.rstrip("/"))
        paths = "".join(
            f"{kind}_temp_path {kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {paths} {site} }}"
        )
        with running([NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"], base):
            file = cli.file("a.ttl", "<θ/1> <http://purl.org/dc/terms/title> 'A chart' .".encode())
            trust = {"TRIPLECAT_TOKEN": server.token, "SSL_CERT_FILE": str(chain), "NO_PROXY": "*"}
            cli("--url", base, "load", file, "--collection", "Charts", env=trust)
            visitor = Visitor(server)
            client = visitor.client = httpx.Client(
                base_url=base,
                verify=ssl.create_default_context(cafile=chain),
                headers={"Accept": "text/html"},
                follow_redirects=True,
                trust_env=False,
            )
            described = client.get(base + "θ/1", headers={"Accept": "text/turtle"})
            assert (
                "A chart" in described.text
                and client.get(described.links["timemap"]["url"]).is_success
            )
            assert (
                "A chart"
                in client.get(
                    "sparql", params={"query": "SELECT * { ?s ?p ?o }" + " " * 20_000}
                ).text
            )
            assert f"<baseURL>{base}oai<" in client.get("oai?verb=Identify").text

            visitor.sign_in(new_user(server, "administrator"))
            assert [(cookie.secure, cookie.path) for cookie in client.cookies.jar] == [
                (True, "/id")
            ]
            editor = visitor.edit(base + "θ/1").press("Save", files={"file": ("a.jpg", picture())})
            pages = [
                editor,
                *map(visitor.open, ("", "θ/1", "search?view=gallery", "curate", "curate/records")),
            ]
            assert "Changed: 1." in pages[-1].press("Set the status", {"all": "on"}).text
            links = {
                urljoin(str(page.response.url), link)
                for page in pages
                for link in page.tree.xpath("//@href | //@src")
            }
            own = {link for link in links if link.startswith(f"https://127.0.0.1:{port}/")}
            assert (
                len(own) > 40
                and [
                    link
                    for link in own
                    if not client.get(link, headers={"Accept": "*/*"}).is_success
                ]
                == []
            )
    assert json.loads((folder / "requests.log").read_text().splitlines()[-1])["path"].startswith(
        "/id/"
    )
