import os
import subprocess
import sys

SCRIPT = """
import logging
from contactsim.compiled.cache import kernel

logging.basicConfig(level=logging.INFO)

@kernel("f8(f8)")
def double(x):
    return 2 * x

print(double(21.0))
"""


def start(folder, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command, pipe = [sys.executable, folder / "script.py"], subprocess.PIPE
    return subprocess.Popen(command, env=inherited | environment, stdout=pipe, stderr=pipe, text=True)


def test_many_first_runs_at_once_leave_a_cache_that_works(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    first = [process.communicate() for process in [start(tmp_path) for _ in range(3)]]
    assert {out for out, _ in first} == {"42.0\n"}
    assert any("Compiling" in err for _, err in first)
    assert start(tmp_path).communicate() == ("42.0\n", "")


def test_an_install_and_a_home_that_cannot_be_written_still_get_a_cache(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    # A file where each folder would be stops even the superuser.
    (tmp_path / "__pycache__").touch()
    blocked = {
        "HOME": str(tmp_path / "__pycache__"),
        "XDG_CACHE_HOME": str(tmp_path / "__pycache__"),
        "TMPDIR": str(tmp_path),
    }
    assert start(tmp_path, **blocked).communicate()[0] == "42.0\n"
    assert start(tmp_path, **blocked).communicate() == ("42.0\n", "")


def test_a_changed_constant_in_another_module_is_not_hidden_by_the_cache(tmp_path):
    borrow = f"import contactsim\ncontactsim.__path__.append({str(tmp_path)!r})\nfrom contactsim.factor import FACTOR\n"
    (tmp_path / "script.py").write_text(borrow + SCRIPT.replace("2 * x", "FACTOR * x"))
    for factor in (2, 10):
        (tmp_path / "factor.py").write_text(f"FACTOR = {factor}\n")
        assert float(start(tmp_path).communicate()[0]) == 21 * factor
