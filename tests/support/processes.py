"""The real command and the real server, as processes."""

import os
import re
import socket
import ssl
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import httpx

COMMAND = [sys.executable, "-m", "triplecat"]
# For clients of plain HTTP, each of which would otherwise read all the root certificates.
NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


@dataclass
class Cli:
    """Runs `triplecat` in a working folder of its own."""

    cwd: Path

    def __call__(self, *arguments, status=0, stdin=b"", env=None):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            cwd=self.cwd,
            input=stdin,
            capture_output=True,
            env=os.environ | (env or {}),
            timeout=120,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def file(self, name, content):
        (self.cwd / name).write_bytes(content)
        return name


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    token: str
    anonymous: httpx.Client
    owner: httpx.Client

    def load(self, data, **options):
        response = self.owner.post("/api/load", content=data, params=options)
        assert response.status_code == 200, response.text
        return response.json()

    def is_listening(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", urlsplit(self.url).port)):
            return True
        return False

    def ask(self, query, **parameters):
        return self.anonymous.post("/sparql", data={"query": query, **parameters})


def eventually(condition, seconds=60):
    """Waits for something that must happen. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.02)
    return value


@contextmanager
def serving(folder, command="serve", log=None, **settings):
    log = log or folder.with_suffix(".log")
    variables = {f"TRIPLECAT_{name.upper()}": str(value) for name, value in settings.items()}
    with log.open("w") as errors:
        process = subprocess.Popen(
            [*COMMAND, "-C", folder, command, "--port", "0"],
            stderr=errors,
            env=os.environ | variables,
        )

    def announced():
        assert process.poll() is None, log.read_text()
        return re.search(r"at (http://\S+)", log.read_text())

    try:
        url = eventually(announced)[1]
        token = (folder / "token").read_text().strip()
        options = {"base_url": url, "timeout": 100, "trust_env": False, "verify": NO_CERTIFICATES}
        with (
            httpx.Client(**options) as anonymous,
            httpx.Client(**options, headers={"Authorization": f"Bearer {token}"}) as owner,
        ):
            yield Server(process, url, token, anonymous, owner)
    finally:
        process.terminate()
        process.wait(30)
    assert "Traceback" not in log.read_text(), log.read_text()


@contextmanager
def listening(body=b"", content_type="text/plain"):
    """A server on loopback that records what it is asked. Gives its URL and the list of paths."""
    paths = []

    def answer(request):
        paths.append(request.path)
        return 200, {"Content-Type": content_type}, body

    with answering(answer) as (url, _):
        yield url, paths


@contextmanager
def answering(answer):
    """A server on loopback. `answer(request)` gives a body, or a status, headers and a body."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.arguments = dict(parse_qsl(urlsplit(self.path).query))
            requests.append(self)
            reply = answer(self)
            status, headers, body = reply if isinstance(reply, tuple) else (200, {}, reply)
            body = body.encode() if isinstance(body, str) else body
            with suppress(ConnectionError):
                self.send_response_only(status)
                for name, value in ({"Content-Length": len(body)} | headers).items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(body)

        def do_POST(self):
            self.do_GET()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", requests
        finally:
            server.shutdown()
