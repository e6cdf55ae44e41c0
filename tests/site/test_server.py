import os
import signal
import socket
import stat
from pathlib import Path

import pytest

from tests.processes import Command, Server, is_alive, until

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("compiled_kernel")]


@pytest.mark.parametrize(
    ("how", "method"),
    [(signal.SIGINT, "fork"), (signal.SIGTERM, "spawn"), (signal.SIGKILL, "fork"), (signal.SIGKILL, "spawn")],
)
def test_no_process_outlives_the_server(tmp_path, how, method):
    with Server(tmp_path, env={"PUVTT_START_METHOD": method}) as server:
        until(server.healthy)
        family = until(lambda: len(server.family()) == {"fork": 6, "spawn": 7}[method] and server.family())
        assert sum("--multiprocessing-fork" in member.cmdline() for member in family) == (4 if method == "spawn" else 0)
        for member in family[1:]:
            assert member.nice() > family[0].nice()
            assert Path(f"/proc/{member.pid}/fd/0").resolve() == Path(os.devnull)
        server.process.send_signal(how)
        assert server.process.wait(60) == (-how if how == signal.SIGKILL else 0)
        until(lambda: not any(map(is_alive, family)))


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    with Server(tmp_path, "--no-worker") as first:
        key = (tmp_path / "secret-key").read_text()
    with Server(tmp_path, "--no-worker") as second:
        assert second.printed.split("token=")[1] == first.printed.split("token=")[1]
    assert (tmp_path / "secret-key").read_text() == key
    assert stat.S_IMODE((tmp_path / "secret-key").stat().st_mode) == 0o600
    assert first.address.startswith("http://127.0.0.1:")


def test_the_browser_is_opened_at_the_public_address(tmp_path):
    browser = tmp_path / "browser"
    browser.write_text('#!/bin/sh\necho "opened $1"\n')
    browser.chmod(0o700)
    options = "--no-worker", "--open", "--url", "http://timetables.example"
    with Server(tmp_path, *options, env={"BROWSER": str(browser)}) as server:
        assert server.wait_for(r"opened (\S+)")[1] == server.printed
        assert server.printed.startswith("http://timetables.example/setup/")


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with Command("serve", "--port", port, "--data", tmp_path) as command:
            command.wait_for(f"already in use.*{port}")
            assert command.process.wait(60) == 2
