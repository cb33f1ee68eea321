import shutil
from types import ModuleType, SimpleNamespace

import numba
import pytest

from bylot.core import kernel_cache
from bylot.core.kernels import inner, kernel

V3 = "+avx,+avx2,+bmi,+bmi2,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sahf,+sse3,+sse4.1,+sse4.2"
V3 += ",+ssse3,+xsave"


@pytest.fixture(autouse=True)
def users_cache(monkeypatch, tmp_path):
    folder = tmp_path / "user"
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    found = SimpleNamespace(user_cache_dir=folder)
    monkeypatch.setattr(kernel_cache, "AppDirs", lambda *_, **__: found)
    return folder


def fresh_kernel(folder, callee=1):
    """A kernel as a new process would have it, whose callee is not in its file."""
    module = ModuleType("builtins")
    module.callee = inner(lambda: callee)
    text = "def total(number):\n    return callee() + number\n"
    exec(compile(text, folder / "source.py", "exec"), vars(module))
    return kernel(module.total)


def is_loaded(total):
    assert total(1) == 2
    return bool(total.stats.cache_hits)


def test_a_damaged_file_is_compiled_again_and_mended(tmp_path):
    assert not is_loaded(fresh_kernel(tmp_path))
    [file] = tmp_path.rglob("*.nbc")
    file.write_bytes(file.read_bytes() + b"!")
    assert not is_loaded(fresh_kernel(tmp_path))
    assert is_loaded(fresh_kernel(tmp_path))


def test_a_change_to_a_callee_alone_is_compiled(tmp_path):
    assert fresh_kernel(tmp_path, callee=1)(1) == 2
    assert fresh_kernel(tmp_path, callee=5)(1) == 6


def test_a_copied_folder_is_read_though_nothing_can_be_written(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError("Read-only file system")

    assert not is_loaded(fresh_kernel(tmp_path / "built"))
    copy = shutil.copytree(tmp_path / "built", tmp_path / "mes données", copy_function=shutil.copy)
    monkeypatch.setattr(kernel_cache, "replace_file", refuse)
    assert is_loaded(fresh_kernel(copy))
    assert fresh_kernel(copy, callee=5)(1) == 6


def test_code_goes_to_the_users_cache_if_it_cannot_go_beside_the_source(tmp_path, users_cache):
    (tmp_path / "__pycache__").write_text("A file is in the way, even of root.")
    assert not is_loaded(fresh_kernel(tmp_path))
    assert len(list(users_cache.glob("*.nbc"))) == 1
    assert is_loaded(fresh_kernel(tmp_path))


def test_shipped_code_is_loaded_only_where_it_can_run(tmp_path, monkeypatch):
    def loads(name, features, *, named=False):
        target = ("x86_64-unknown-linux-gnu", name, features)
        monkeypatch.setattr(numba.core.codegen.CPUCodegen, "magic_tuple", lambda _: target)
        monkeypatch.setattr(numba.config, "CPU_NAME", name if named else None)
        return is_loaded(fresh_kernel(tmp_path))

    assert not loads("x86-64-v3", "", named=True)
    assert loads("znver4", V3 + ",+avx512f")
    assert not loads("ivybridge", V3.replace("+avx2", "-avx2"))
    assert not loads("generic", "", named=True)
    assert loads("core2", "+sse3,-avx")
    assert not loads("x86-64-v2", "", named=True)
