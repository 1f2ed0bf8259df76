"""The examples of docs/drives.md."""

import shlex

from tests.test_manual import blocks


def test_the_move_to_a_successor(cli):
    for line in blocks("docs/drives.md", "sh")[0].splitlines():
        assert cli(*shlex.split(line.replace("sim://etrex ", "sim://etrex?points=5 "))[1:]).exit_code == 0


def test_the_python_example(capsys):
    exec(blocks("docs/drives.md", "python")[0], {})
    assert capsys.readouterr().out.endswith("\n1 waypoint\n")
