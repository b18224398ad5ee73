"""What a second process does for a command is what the command would have done itself."""

import os
import subprocess
import sys
from contextlib import closing

import pytest

import hazmap
from hazmap._engine.cores import cores
from hazmap._engine.second_process import SecondProcess
from hazmap._messages import HazmapError, recording

READ = "hazmap._catalog.reading.read:read_catalog"


@pytest.fixture
def second():
    with closing(SecondProcess()) as process:
        yield process


def test_calls_are_made_elsewhere_and_their_messages_heard_here(second):
    calls = [
        second.submit("hazmap._messages:warn", "Take care."),
        second.submit("builtins:print", "This is no answer."),
        second.submit("hazmap._messages:note", "Read."),
        second.submit("os:getpid"),
    ]
    with recording() as messages:
        assert calls[3]() != os.getpid()
        assert not messages.notes
        calls[2](), calls[0]()
    assert (messages.notes, messages.warnings) == (["Read."], ["Take care."])


def test_a_failure_is_raised_here_and_later_calls_go_on(second):
    failing, later = second.submit("hazmap._checks:number", "--x", "a"), second.submit("os:getpid")
    with pytest.raises(HazmapError, match="--x"):
        failing()
    assert later() != os.getpid()


def test_once_the_process_is_gone_calls_are_made_here(second):
    second.submit("os:_exit", 1)
    assert second.submit("os:getpid")() == os.getpid()


def test_a_call_that_reads_standard_input_takes_no_other_call(second):
    asking, later = second.submit("os:read", 0, 1), second.submit("os:getpid")
    assert asking() == b""
    assert later() != os.getpid()


def test_it_ends_by_itself_when_the_command_is_gone(second):
    second.submit("builtins:bytes", 10**6)  # An answer too long for the pipe, and never collected.
    process = second._process
    process.stdin.close(), process.stdout.close()
    process.wait(60)


def test_what_cannot_be_sent_is_done_here(second):
    assert second.submit("builtins:callable", lambda: 0)() is True


@pytest.mark.skipif(cores() < 2, reason="needs two cores")
def test_a_command_says_and_writes_the_same_without_the_slow_imports(cli, tmp_path):
    events = hazmap.simulate_catalog().to_dataframe().drop(columns="type").astype({"time": str})
    events.loc[3, "magnitude"] = None
    events.to_csv(tmp_path / "events.csv", index=False)
    command = ["pga", "events.csv", "--cell", "0.5", "-o", "map.png", "-o", "map.tif"]
    here = cli(*command)
    written = {path: path.read_bytes() for path in tmp_path.glob("map.*")}
    script = (
        "import sys; sys.path[:] = %r; from hazmap._cli.main import main; main(sys.argv[1:]); "
        "print(sorted({'matplotlib', 'pandas', 'pyarrow', 'scipy'} & set(sys.modules)))"
    ) % [os.path.abspath(path) for path in sys.path]  # noqa: PTH100
    alone = subprocess.run(
        [sys.executable, "-c", script, *command, "--overwrite"], capture_output=True, text=True
    )
    assert (alone.stdout, alone.stderr) == ("[]\n", here.err)
    assert "no magnitude" in here.err
    assert [path.read_bytes() for path in written] == list(written.values())
