"""Runs `xorunify` in this process, which is some fifty times faster than starting one."""

import contextlib
from types import SimpleNamespace
from unittest import mock

import pytest
from click.testing import CliRunner

from xorunify.cli.main import main


def xorunify(*words, stdin="", cwd="."):
    """Like `support.run`, returns an object with the fields `returncode`, `stdout` and `stderr`."""
    with (
        contextlib.chdir(cwd),
        mock.patch("sys.argv", ["xorunify", *map(str, words)]),
        CliRunner().isolation(input=stdin) as (stdout, stderr, _),
    ):
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = stdout.getvalue().decode(), stderr.getvalue().decode()
    assert ended.value.code == 4 or "Traceback" not in err, err
    return SimpleNamespace(returncode=ended.value.code, stdout=out, stderr=err)
