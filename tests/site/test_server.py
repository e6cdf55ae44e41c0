import signal
import socket
import stat

import pytest

from tests.processes import Command, Server, is_alive, until


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_the_server(tmp_path, how):
    with Server(tmp_path) as server:
        until(server.healthy)
        family = until(lambda: len(server.family()) == 6 and server.family())
        server.process.send_signal(how)
        assert server.process.wait(60) == (-how if how == signal.SIGKILL else 0)
        until(lambda: not any(map(is_alive, family)))


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    with Server(tmp_path) as first:
        key = (tmp_path / "secret-key").read_text()
    with Server(tmp_path) as second:
        assert second.printed.split("token=")[1] == first.printed.split("token=")[1]
    assert (tmp_path / "secret-key").read_text() == key
    assert stat.S_IMODE((tmp_path / "secret-key").stat().st_mode) == 0o600
    assert first.address.startswith("http://127.0.0.1:")


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with Command("serve", "--port", port, "--data", tmp_path) as command:
            command.wait_for(f"already in use.*{port}")
            assert command.process.wait(60) == 2
