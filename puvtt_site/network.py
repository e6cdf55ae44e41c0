"""This machine's names and addresses."""

from __future__ import annotations

import ipaddress
import re
import socket

import psutil

VIRTUAL = re.compile(r"(?i)docker|^br-|^veth|virtual|vbox|vmnet|vmware|virbr|^u?tun|^tap|^bridge|wsl")


def is_wildcard(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_unspecified
    except ValueError:
        return False


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def hosts_served(host: str) -> list[str]:
    """The address that we listen on, or all of this machine's if we listen on all."""
    if not is_wildcard(host):
        return [in_url(host)]
    cards = [card for cards in psutil.net_if_addrs().values() for card in cards]
    addresses = [card.address for card in cards if card.family in (socket.AF_INET, socket.AF_INET6)]
    return [*map(in_url, [host, *addresses]), socket.gethostname()]


def on_the_network() -> str:
    """The address that a phone nearby is likeliest to reach. Nothing, if the machine is on no network."""
    down = {name for name, state in psutil.net_if_stats().items() if not state.isup}
    found = [
        (bool(VIRTUAL.search(name)), card.address)
        for name, cards in psutil.net_if_addrs().items()
        for card in cards
        if card.family == socket.AF_INET and name not in down and not card.address.startswith(("127.", "169.254."))
    ]
    return min(found, key=lambda each: each[0], default=(False, ""))[1]
