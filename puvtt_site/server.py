"""The subcommands that need the database: the web server, the worker, backup and restore."""

from __future__ import annotations

import os
import signal
import socket
import sqlite3
import sys
import threading
import webbrowser
from argparse import Namespace
from typing import Any

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError
from django.db import DatabaseError, connections
from waitress.server import create_server

from puvtt_site import network, spooling
from puvtt_site.data import data_path
from puvtt_site.presence import using_the_database
from scheduling import disk, limits

WEB_THREADS = 8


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
    vars(server)["channel_class"] = spooling.Channel
    threading.Thread(target=server.run, daemon=True).start()
    port, everywhere = listener.getsockname()[1], network.is_wildcard(arguments.host)
    host = "localhost" if everywhere else network.in_url(arguments.host)
    if everywhere and family == socket.AF_INET and (shared := network.on_the_network()):
        settings.NETWORK_ADDRESS = f"http://{shared}:{port}"
    path = f"/setup/?token={accounts.setup_token()}" if accounts.needs_setup() else "/"
    address = settings.PUBLIC_URL.geturl().rstrip("/") or f"http://{host}:{port}"
    nearby = f"\nOn the local network it is at {settings.NETWORK_ADDRESS}/" if settings.NETWORK_ADDRESS else ""
    print(f"puvtt is running. Open {address}{path}{nearby}\nPress Ctrl-C to stop.", flush=True)
    if arguments.open:  # In a thread, since some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[address + path], daemon=True).start()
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
        os.environ["PUVTT_HOSTS"] = " ".join([os.environ.get("PUVTT_HOSTS", ""), *network.hosts_served(arguments.host)])
        if arguments.url:
            os.environ["PUVTT_URL"] = arguments.url
    django.setup()
    from puvtt_site import database

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that backup and restore remove their drafts.
    if arguments.command == "serve":
        with using_the_database():
            serve(arguments, stop_on_signals())
    elif arguments.command == "worker":
        with using_the_database():
            work(stop_on_signals())
    elif arguments.command == "backup":
        database.back_up(arguments.file)
        print(f"Backed up to {arguments.file}")
    else:
        with using_the_database(alone=True):
            database.restore(arguments.file)
        print(f"Restored from {arguments.file}")


def run(arguments: Namespace) -> int:
    try:
        dispatch(arguments)
    except (OSError, DatabaseError, sqlite3.Error, ImproperlyConfigured, CommandError) as error:
        full = disk.is_full(error, data_path())
        print(f"puvtt {arguments.command}: {disk.FULL if full else error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    connections.close_all()
    return 0
