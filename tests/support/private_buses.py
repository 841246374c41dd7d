"""Buses of a test's own that ask for TLS, and which it may kill."""

import select
import shutil
import socket
import socketserver
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress
from unittest import mock

from support.brokers import PrivateRabbit, _PrivateBroker
from support.needs import missing
from support.processes import Process, free_port


def certificate(folder):
    """A self-signed certificate for 127.0.0.1, and its key."""
    cert, key = folder / "cert.pem", folder / "key.pem"
    command = [shutil.which("openssl") or missing("openssl is not installed"), "req", "-x509", "-nodes", "-days", "2"]
    command += ["-newkey", "rsa:2048", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command, "-out", cert, "-keyout", key], check=True, capture_output=True)
    return cert, key


@contextmanager
def tls_front(port, cert, key):
    """The port of a proxy that takes TLS and passes it on to a plain port."""
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(cert, key)

    def forward(request, *_):
        with (
            suppress(OSError),
            context.wrap_socket(request, server_side=True) as outer,
            socket.create_connection(("127.0.0.1", port)) as inner,
        ):
            while True:
                for side in select.select([outer, inner], [], [])[0]:
                    if not (data := side.recv(1 << 16)):
                        return
                    (inner if side is outer else outer).sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), forward) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


class PrivateNats(_PrivateBroker):
    """Asks for a password and, with `tls`, for TLS and a client certificate."""

    def __init__(self, *, tls=False):
        super().__init__()
        self.url = f"nats://bridge:s3cret-word@127.0.0.1:{self.port}"
        self._flags = ["--user", "bridge", "--pass", "s3cret-word"]
        if tls:
            self.cert, self.key = certificate(self.folder)
            self._flags += ["--tlsverify", "--tlscert", self.cert, "--tlskey", self.key, "--tlscacert", self.cert]

    def _launch(self):
        server = shutil.which("nats-server") or shutil.which("nats-server", path="/usr/sbin")
        place = ("-a", "127.0.0.1", "-p", self.port, "-js", "-sd", self.folder)
        return Process(server or missing("NATS is not installed"), *place, *self._flags)

    def _answers(self):
        return "Server is ready" in self.process.output()


class SecureRabbit(PrivateRabbit):
    """Has a second port, for TLS, and takes messages of up to 100 kB."""

    def __init__(self):
        super().__init__()
        self.cert, key = certificate(self.folder)
        port = free_port()
        self.url = self.url.removesuffix("/")
        self.secure_url = f"amqps://guest:guest@127.0.0.1:{port}/"
        (self.folder / "advanced.config").write_text(
            f'[{{rabbit, [{{max_message_size, 100000}}, {{ssl_listeners, [{{"127.0.0.1", {port}}}]}},'
            f' {{ssl_options, [{{certfile, "{self.cert}"}}, {{keyfile, "{key}"}}]}}]}}].'
        )

    def _launch(self):
        with mock.patch.dict("os.environ", RABBITMQ_ADVANCED_CONFIG_FILE=str(self.folder / "advanced.config")):
            return super()._launch()
