"""Where the app is reached, and by whom."""

import ipaddress
import re
import secrets
import socket
from dataclasses import dataclass

import bylot
from bylot.core.messages import Fault, Message

HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::[0-9]{1,5})?")
"""A Host header in lower case. One of its two groups is the name."""

EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
"""The addresses that stand for all of a computer's, each with one to connect to."""


@dataclass(frozen=True)
class Access:
    """The address that the server listens on, and the token that it asks for."""

    host: str = "127.0.0.1"
    token: str | None = None
    proxy: str | None = None
    """The host, and any port, of a proxy that passes on requests which came by HTTPS."""

    def __post_init__(self) -> None:
        if not self.token and not self.is_local:
            raise ValueError("An address that other computers can reach needs a token.")

    @property
    def is_local(self) -> bool:
        """Whether it is for this computer alone."""
        return self.proxy is None and is_loopback(self.host)

    def link(self, port: int) -> str:
        host = socket.gethostname() if self.host in EVERYWHERE else self.host
        address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
        if self.proxy is not None:
            address = f"https://{self.proxy}/"
        return f"{address}?token={self.token}" if self.token else address


def access_for(host: str, private: bool = False, public_url: str | None = None) -> Access:
    """A private server, and any that other computers may reach, gets a fresh token."""
    proxy = None if public_url is None else _proxy_at(public_url)
    is_open = not private and proxy is None and is_loopback(host)
    return Access(host, None if is_open else secrets.token_urlsafe(32), proxy)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _proxy_at(url: str) -> str:
    """The host and port as a browser spells them in an Origin."""
    scheme, _, host = url.lower().removesuffix("/").partition("://")
    if scheme != "https" or not HOST.fullmatch(host):
        raise bylot.InputError(Fault.of(Message("bad-public-url", url=url)))
    return host.removesuffix(":443")
