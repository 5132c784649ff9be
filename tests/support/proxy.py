"""A loopback relay in front of the test database, which a test can cut."""

import socket
from contextlib import closing, contextmanager, suppress
from threading import Lock, Thread

from sqlalchemy import make_url


def _hang_up(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)


class Relay:
    def __init__(self, database_url):
        direct = make_url(database_url)
        self._upstream = direct.host or "127.0.0.1", direct.port or 5432
        self._listener = socket.create_server(("127.0.0.1", 0))
        relayed = direct.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        self.url = relayed.render_as_string(hide_password=False)
        self._lock, self._is_cut, self._sockets = Lock(), False, []
        Thread(target=self._accept, daemon=True).start()

    @contextmanager
    def cut(self):
        """Drop every connection, and each new one until the block ends."""
        with self._lock:
            self._is_cut = True
            _hang_up(*self._sockets)
        try:
            yield
        finally:
            self._is_cut = False

    def close(self):
        _hang_up(self._listener, *self._sockets)
        for each in (self._listener, *self._sockets):
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                self._relay(self._listener.accept()[0])

    def _relay(self, client):
        with self._lock:
            if self._is_cut:
                client.close()
                return
            server = socket.create_connection(self._upstream)
            self._sockets += [client, server]
        for source, target in ((client, server), (server, client)):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            Thread(target=self._pump, args=[source, target], daemon=True).start()

    def _pump(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                target.sendall(data)
        _hang_up(source, target)


def relay_to(database_url):
    return closing(Relay(database_url))
