import subprocess
import sys

import pytest

from betaframe.analyses.opensees.solver import opensees
from betaframe.core.errors import BetaframeError

PROGRAM = """
import atexit, sys
atexit.register(print, "goodbye", file=sys.stderr)
import betaframe as bf
bf.analyses.plastic(bf.example("portal").frame).plot()
raise ValueError("the user's own")
"""


@pytest.mark.slow
def test_opensees_is_silent_at_exit_and_the_users_messages_are_not():
    errors = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True).stderr
    assert errors.endswith("ValueError: the user's own\ngoodbye\n")


@pytest.mark.parametrize("minor", [11, 12])
def test_windows_is_told_which_python_the_wheels_fit(monkeypatch, minor):
    with monkeypatch.context() as patched:
        patched.setitem(sys.modules, "openseespy.opensees", None)
        patched.setattr(sys, "platform", "win32")
        patched.setattr(sys, "version_info", (3, minor, 0))
        with pytest.raises(BetaframeError) as raised:
            opensees.__wrapped__()
    assert ("only Python 3.12" in str(raised.value)) == (minor != 12)
