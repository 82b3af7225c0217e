"""A real `simplex-grader serve` on loopback, and a visitor who speaks HTTP to it."""

import html
import json
import os
import re
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit


@contextmanager
def scratch_database() -> Iterator[str]:
    """An empty database beside DATABASE_URL's, dropped afterwards. Without one, "" for SQLite."""
    if not (url := os.environ.get("DATABASE_URL")):
        yield ""
        return
    import psycopg

    name = f"scratch_{secrets.token_hex(6)}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Service:
    def __init__(self, data: Path, database_url: str = "") -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = data.with_suffix(".log")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("SIMPLEX_GRADER_")}
        own = {"DATABASE_URL": database_url, "SIMPLEX_GRADER_DATA": str(data)}
        self.environment = inherited | own | {"SIMPLEX_GRADER_URL": self.url}

    def start(self, *options: str) -> list[str]:
        """Returns the links that it printed."""
        command = [sys.executable, "-m", "grader", "serve", "--port", str(self.port), *options]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        give_up = time.monotonic() + 180
        while "Serving at" not in (printed := self.log.read_text()):
            if self.process.poll() is not None or time.monotonic() > give_up:
                self.kill()
                raise RuntimeError(f"the service did not start:\n{printed}")
            time.sleep(0.05)
        return re.findall(r"http://\S+/(?:in|join)/\w+", printed)

    def run(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        """Another command, on the same data."""
        command = [sys.executable, "-m", "grader", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)

    def kill(self) -> None:
        """As a crash would. The service's other processes end as soon as they see this."""
        self.process.kill()
        self.process.wait()
        for _ in range(200):
            try:
                socket.create_server(("127.0.0.1", self.port)).close()
                return
            except OSError:
                time.sleep(0.05)
        raise RuntimeError("a process of the service outlived it")


class Reply(NamedTuple):
    status: int
    location: str
    body: bytes

    @property
    def text(self) -> str:
        return html.unescape(self.body.decode())

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Visitor:
    """One person's browser, without the scripts. Each request has a connection of its own."""

    def __init__(self, service: Service) -> None:
        self.port = service.port
        self.cookies = SimpleCookie()

    def get(self, path: str, **headers: str) -> Reply:
        return self._send("GET", path, None, headers)

    def post(self, path: str, fields: Mapping[str, object] = {}, **headers: str) -> Reply:
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self._send("POST", path, urlencode(fields, doseq=True).encode(), kind | headers)

    def ask(self, path: str, **fields: object) -> Reply:
        """POST as the answer page's script does."""
        return self.post(path, fields, Accept="application/json")

    def upload(self, path: str, field: str, name: str, content: bytes, **fields: str) -> Reply:
        edge, disposition = secrets.token_hex(16), "Content-Disposition: form-data"
        parts = [f'--{edge}\r\n{disposition}; name="{k}"\r\n\r\n{v}\r\n' for k, v in fields.items()]
        parts.append(f'--{edge}\r\n{disposition}; name="{field}"; filename="{name}"\r\n\r\n')
        body = "".join(parts).encode() + content + f"\r\n--{edge}--\r\n".encode()
        kind = {"Content-Type": f"multipart/form-data; boundary={edge}"}
        return self._send("POST", path, body, kind)

    def sign_in(self, link: str, **fields: str) -> "Visitor":
        self.get(link)
        self.post(link, fields)
        return self

    def wait_for(self, job: str, seconds: float = 600) -> Reply:
        give_up = time.monotonic() + seconds
        while not self.get(job, Accept="application/json").json["finished"]:
            if time.monotonic() > give_up:
                raise TimeoutError(f"{job} did not finish")
            time.sleep(0.1)
        return self.get(job)

    def _send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Reply:
        headers["Cookie"] = "; ".join(f"{k}={each.value}" for k, each in self.cookies.items())
        if token := self.cookies.get("csrftoken"):
            headers["X-CSRFToken"] = token.value
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, urlsplit(path).path, body, headers)
            response = connection.getresponse()
            for cookie in response.headers.get_all("Set-Cookie", ()):
                self.cookies.load(cookie)
            return Reply(response.status, response.getheader("Location", ""), response.read())
        finally:
            connection.close()
