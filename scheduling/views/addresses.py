"""The address in the links that are handed out, and from how far it can be opened."""

from __future__ import annotations

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest

MACHINE, NETWORK, ANYWHERE = "machine", "network", "anywhere"


def reach_of(address: str) -> str:
    host = (urlsplit(address).hostname or "").rstrip(".")
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        if host.rpartition(".")[2] == "localhost":
            return MACHINE
        return NETWORK if "." not in host or host.endswith((".local", ".lan", ".internal", ".home.arpa")) else ANYWHERE
    return MACHINE if number.is_loopback or number.is_unspecified else ANYWHERE if number.is_global else NETWORK


@dataclass(frozen=True)
class Site:
    address: str

    @classmethod
    def of(cls, request: HttpRequest) -> Site:
        """The public address, or else the director's own, unless others can open only the network's."""
        own = request.build_absolute_uri("/")
        shared = settings.NETWORK_ADDRESS if reach_of(own) == MACHINE else ""
        return cls((settings.PUBLIC_URL.geturl() or shared or own).rstrip("/"))

    @property
    def reach(self) -> str:
        return reach_of(self.address)

    def link(self, path: str) -> str:
        return self.address + path
