"""A loopback proxy between one node and PostgreSQL, which can lose answers and cut connections."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from bench.daemon import HOST

TRANSACTION_ENDED = b"Z\0\0\0\5I"  # the server is ready for a query, and in no transaction


def _shut(*ends: socket.socket) -> None:
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)


class Relay:
    def __init__(self, target: int) -> None:
        self._target = target
        self._listener = socket.create_server((HOST, 0))
        self._lock = threading.Lock()
        self._clients: set[socket.socket] = set()
        self._refuses = self._loses_answers = False
        self.port: int = self._listener.getsockname()[1]
        self._lost_an_answer = threading.Event()
        self._acceptor = threading.Thread(target=self._accept, daemon=True)
        self._acceptor.start()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=[self._listener.accept()[0]], daemon=True).start()

    def _serve(self, client: socket.socket) -> None:
        with client, suppress(OSError), socket.create_connection((HOST, self._target)) as server:
            with self._lock:
                if self._refuses:
                    return
                self._clients.add(client)
            answers = threading.Thread(target=self._carry, args=[server, client], daemon=True)
            answers.start()
            self._carry(client, server)
            answers.join()
            with self._lock:
                self._clients.discard(client)

    def _carry(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 16):
                if self._loses_answers and sink in self._clients and data.endswith(TRANSACTION_ENDED):
                    self._lost_an_answer.set()
                    break
                sink.sendall(data)
        _shut(source, sink)

    @contextmanager
    def losing_answers(self) -> Iterator[threading.Event]:
        """Meanwhile cuts each connection that ends a transaction, so that the node cannot tell how that went."""
        self._lost_an_answer.clear()
        self._loses_answers = True
        try:
            yield self._lost_an_answer
        finally:
            self._loses_answers = False

    def cut(self) -> None:
        with self._lock:
            _shut(*self._clients)

    @contextmanager
    def parted(self) -> Iterator[None]:
        """Cuts every connection, and meanwhile takes no new one."""
        self._refuses = True
        self.cut()
        try:
            yield
        finally:
            self._refuses = False

    def close(self) -> None:
        _shut(self._listener)
        self._acceptor.join()
        self._listener.close()
        self.cut()
