"""`puvtt serve`: prepare the database, then run the web server and keep a worker alive beside it."""

from __future__ import annotations

import ipaddress
import os
import signal
import socket
import sys
import threading
from argparse import Namespace

import django
import psutil
from django.core.management import call_command
from django.db import DatabaseError, connections
from waitress.server import create_server

WEB_THREADS = 8


def is_wildcard(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_unspecified
    except ValueError:
        return False


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def allow_host(host: str) -> None:
    """Answer to the address that we listen on, or to all of this machine's if we listen on all."""
    hosts = [in_url(host)]
    if is_wildcard(host):
        cards = [card for cards in psutil.net_if_addrs().values() for card in cards]
        hosts += [in_url(card.address) for card in cards if card.family in (socket.AF_INET, socket.AF_INET6)]
        hosts.append(socket.gethostname())
    os.environ["PUVTT_HOSTS"] = " ".join([os.environ.get("PUVTT_HOSTS", ""), *hosts])


def serve(arguments: Namespace, stopping: threading.Event) -> None:
    allow_host(arguments.host)
    django.setup()
    from puvtt_site.supervisor import supervise
    from puvtt_site.wsgi import application
    from scheduling.services import accounts

    family = socket.AF_INET6 if ":" in arguments.host else socket.AF_INET
    listener = socket.create_server((arguments.host, arguments.port), family=family)
    call_command("migrate", verbosity=0)
    server = create_server(application, sockets=[listener], threads=WEB_THREADS, ident="puvtt")
    threading.Thread(target=server.run, daemon=True).start()
    host = "localhost" if is_wildcard(arguments.host) else in_url(arguments.host)
    path = f"/setup/?token={accounts.setup_token()}" if accounts.needs_setup() else "/"
    print(f"puvtt is running. Open http://{host}:{listener.getsockname()[1]}{path}\nPress Ctrl-C to stop.", flush=True)
    supervise(stopping)


def run(arguments: Namespace) -> int:
    stopping = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and not (name == "SIGHUP" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN):
            signal.signal(getattr(signal, name), lambda *_: stopping.set())
    try:
        serve(arguments, stopping)
    except (OSError, DatabaseError) as error:
        print(f"puvtt {arguments.command}: {error}", file=sys.stderr)
        return 2
    connections.close_all()
    return 0
