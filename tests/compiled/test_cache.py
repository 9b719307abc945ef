import ast
import importlib
import os
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numba
import pytest

import contactsim
from contactsim.compiled.cache import kernel, sources
from contactsim.compiled.store import CacheEntry
from contactsim.errors import InternalError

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
    command = [sys.executable, folder / "script.py"]
    pipe = subprocess.PIPE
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


def triple(x):
    return 3 * x


def was_loaded():
    """Whether a new kernel of `triple` comes from the cache. Either way it must give the right answer."""
    dispatcher = kernel("f8(f8)")(triple).compile(cached=True)
    assert dispatcher(14.0) == 42.0
    return bool(dispatcher.stats.cache_hits)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path / "contactsim"


def test_a_damaged_block_is_compiled_again_and_mended(folder):
    assert not was_loaded()
    (entry,) = folder.iterdir()
    content = entry.read_bytes()
    middle = len(content) // 2
    entry.write_bytes(content[:middle] + bytes(512) + content[middle + 512 :])
    assert not was_loaded()
    assert was_loaded()


def test_no_changed_byte_and_no_shortened_entry_is_taken_for_code(folder):
    entry = CacheEntry("triple", Path(__file__), "key")
    entry.write(b"machine code")
    assert entry.read() == b"machine code"
    (path,) = folder.iterdir()
    whole = path.read_bytes()
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            assert entry.read() is None


def test_an_entry_under_the_name_of_another_is_not_taken_for_it(folder):
    entries = [CacheEntry("triple", Path(__file__), processor) for processor in ("old", "new")]
    for entry in entries:
        entry.write(b"machine code")
    first, second = folder.iterdir()
    first.replace(second)
    assert [entry.read() for entry in entries] == [None, None]


def test_unlike_processors_keep_their_own_entries(folder, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    start(tmp_path, NUMBA_CACHE_DIR=tmp_path).communicate()
    (entry,) = folder.iterdir()
    content = entry.read_bytes()
    out, err = start(tmp_path, NUMBA_CACHE_DIR=tmp_path, NUMBA_CPU_NAME="generic").communicate()
    assert out == "42.0\n"
    assert "Compiling" in err
    assert len(list(folder.iterdir())) == 2
    assert entry.read_bytes() == content


def test_equal_sources_in_two_places_share_an_entry(tmp_path):
    for place in ("here", "there"):
        (tmp_path / place).mkdir()
        (tmp_path / place / "script.py").write_text(SCRIPT)
    assert "Compiling" in start(tmp_path / "here", NUMBA_CACHE_DIR=tmp_path).communicate()[1]
    assert start(tmp_path / "there", NUMBA_CACHE_DIR=tmp_path).communicate() == ("42.0\n", "")


def test_a_failure_to_compile_does_not_blame_the_deck(folder):
    with pytest.raises(InternalError, match=r"numba .* could not compile .* not in your files"):
        kernel("f8(f8)")(mass_of)(1.0)


def mass_of(body):
    return body.mass


def test_reordered_fields_of_an_argument_are_not_hidden_by_the_cache(folder):
    for fields in ("mass stiffness", "stiffness mass"):
        body = namedtuple("Body", fields)(mass=2.0, stiffness=5.0)
        assert kernel()(mass_of)(body) == 2.0


def imports_that_the_digest_would_miss(source):
    module = ast.parse(source)
    # What is imported for annotations alone never runs.
    module.body = [node for node in module.body if not ast.unparse(node).startswith("if TYPE_CHECKING:")]
    missed = []
    for node in ast.walk(module):
        if isinstance(node, ast.Import):
            if any(alias.name.startswith("contactsim") for alias in node.names):
                missed.append(ast.unparse(node))
        elif isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("contactsim")):
            is_absolute_and_at_top = node.level == 0 and node.col_offset == 0
            # From a package, a whole module could be imported by its name.
            if not is_absolute_and_at_top or hasattr(importlib.import_module(node.module), "__path__"):
                missed.append(ast.unparse(node))
    return missed


@pytest.mark.parametrize(
    "source",
    [
        "import contactsim.compiled.lanes",
        "from contactsim.compiled import lanes",
        "from contactsim import limits",
        "from .lanes import WIDTH",
        "if True:\n    from contactsim.compiled.lanes import WIDTH",
    ],
)
def test_indirect_imports_are_recognised(source):
    assert imports_that_the_digest_would_miss(source)


def test_kernels_and_all_that_they_import_use_only_imports_that_the_digest_follows():
    root = Path(contactsim.__file__).parent
    paths = [path for path in root.rglob("*.py") if b"@kernel(" in path.read_bytes()]
    assert len(paths) > 10
    digested = {}
    for path in paths:
        module = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        importlib.import_module(module)
        digested |= sources(module)
    for name, source in digested.items():
        assert imports_that_the_digest_would_miss(source) == [], name
