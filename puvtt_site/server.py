"""The subcommands that need the database: the web server, the worker, backup and restore."""

from __future__ import annotations

import ipaddress
import os
import signal
import socket
import sqlite3
import sys
import threading
from argparse import Namespace
from typing import Any

import django
import psutil
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError
from django.db import DatabaseError, connections
from waitress.server import create_server

from scheduling import limits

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


def server_options() -> dict[str, Any]:
    options = {
        "threads": WEB_THREADS,
        "ident": "puvtt",
        "connection_limit": 400,
        "max_request_body_size": 4 * limits.FILE_BYTES,  # Below it, our own page explains the limit.
    }
    if settings.PUBLIC_URL.geturl():
        options["trusted_proxy"] = os.environ.get("PUVTT_PROXY", "127.0.0.1")
        options["trusted_proxy_headers"] = "x-forwarded-for x-forwarded-proto"
    return options


def serve(arguments: Namespace, stopping: threading.Event) -> None:
    from puvtt_site import database
    from puvtt_site.supervisor import supervise
    from puvtt_site.wsgi import application
    from scheduling.services import accounts

    family = socket.AF_INET6 if ":" in arguments.host else socket.AF_INET
    listener = socket.create_server((arguments.host, arguments.port), family=family)
    database.migrate()
    server = create_server(application, sockets=[listener], **server_options())
    threading.Thread(target=server.run, daemon=True).start()
    host = "localhost" if is_wildcard(arguments.host) else in_url(arguments.host)
    path = f"/setup/?token={accounts.setup_token()}" if accounts.needs_setup() else "/"
    address = settings.PUBLIC_URL.geturl().rstrip("/") or f"http://{host}:{listener.getsockname()[1]}"
    print(f"puvtt is running. Open {address}{path}\nPress Ctrl-C to stop.", flush=True)
    if arguments.no_worker:
        while not stopping.wait(1):  # In short waits, so that Ctrl-C is heard on Windows.
            pass
    else:
        supervise(stopping)


def work(stopping: threading.Event) -> None:
    from puvtt_site import database
    from puvtt_site.supervisor import supervise

    if database.is_behind():
        print("Waiting for `puvtt serve` to prepare the database.", flush=True)
    while database.is_behind() and not stopping.wait(1):
        pass
    print("The worker is running. Press Ctrl-C to stop.", flush=True)
    supervise(stopping)


def stop_on_signals() -> threading.Event:
    stopping = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and not (name == "SIGHUP" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN):
            signal.signal(getattr(signal, name), lambda *_: stopping.set())
    return stopping


def dispatch(arguments: Namespace) -> None:
    if arguments.command == "serve":
        allow_host(arguments.host)
    django.setup()
    from puvtt_site import database

    if arguments.command == "serve":
        serve(arguments, stop_on_signals())
    elif arguments.command == "worker":
        work(stop_on_signals())
    elif arguments.command == "backup":
        database.back_up(arguments.file)
        print(f"Backed up to {arguments.file}")
    else:
        database.restore(arguments.file)
        print(f"Restored from {arguments.file}")


def run(arguments: Namespace) -> int:
    try:
        dispatch(arguments)
    except (OSError, DatabaseError, sqlite3.Error, ImproperlyConfigured, CommandError) as error:
        print(f"puvtt {arguments.command}: {error}", file=sys.stderr)
        return 2
    connections.close_all()
    return 0
