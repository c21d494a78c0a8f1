"""Where the server listens."""

import socket
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address

from config.runtime.errors import StartupError
from config.runtime.health import UNREACHABLE


@dataclass(frozen=True)
class Address:
    host: str
    ip: str
    port: int

    @classmethod
    def check(cls, host: str, port: int) -> "Address":
        """Try the port first, as granian would silently share it with another granian."""
        if not 0 <= port <= 65535:
            raise StartupError(f"{port} is not a port number.")
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
            family, *_, target = min(found, key=lambda entry: entry[0] != socket.AF_INET)
            with socket.create_server(target, family=family) as trial:
                return cls(host, *trial.getsockname()[:2])
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", error)).partition(" (")[0]
            raise StartupError(f"Cannot listen on {host}:{port}: {cause}.") from error

    @property
    def url(self) -> str:
        return f"http://{self.names[0]}:{self.port}/"

    @property
    def names(self) -> list[str]:
        """What browsers will send as the Host header."""
        if self._is_every_interface:
            return ["localhost", socket.gethostname()]
        return [f"[{self.host}]" if ":" in self.host else self.host]

    def answers(self) -> bool:
        loopback = "::1" if ":" in self.ip else "127.0.0.1"
        ip = loopback if self._is_every_interface else self.ip
        try:
            with closing(HTTPConnection(ip, self.port, timeout=2)) as connection:
                connection.request("GET", "/healthz", headers={"Host": "localhost"})
                response = connection.getresponse()
                # A register that cannot be written to still serves its readers.
                return response.status < 500 or (
                    response.status == 503 and UNREACHABLE.encode() not in response.read()
                )
        except (OSError, HTTPException):
            return False

    @property
    def _is_every_interface(self) -> bool:
        return ip_address(self.ip).is_unspecified
