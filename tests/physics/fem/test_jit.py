"""The cache of compiled forms."""

import fcntl
import os
import signal
import subprocess
import time

import pytest
from support import COMMAND, EXAMPLES
from support import brakefem as command

import brakefem
from brakefem.errors import SolveError
from brakefem.meshes.fenics import basix, ufl
from brakefem.physics.fem import jit

RUN = ["run", EXAMPLES / "disc-textbook.toml", "--no-fields", "--set", "solver.estimate=false"]


def assert_right(folder):
    assert brakefem.open_result(folder).results["peak_rise"].value == pytest.approx(474.54, rel=2e-3)  # Hasselgruber


def test_four_cold_runs_compile_once_and_a_new_case_compiles_nothing(tmp_path):
    cache = {"BRAKEFEM_CACHE": str(tmp_path / "cache")}
    runs = [
        subprocess.Popen(
            [*COMMAND, *RUN, "--no-report", "-o", tmp_path / str(i)],
            env=os.environ | cache,
            stderr=subprocess.PIPE,
            text=True,
        )
        for i in range(4)
    ]
    assert sum("Compiling" in run.communicate()[1] for run in runs) == 1
    for i in range(4):
        assert_right(tmp_path / str(i))
    compiled = sorted((tmp_path / "cache").glob("*/*.so"))
    other = ["--set", "solver.estimate=false", "--set", "pad.share=contact", "--no-report", "-o", tmp_path / "other"]
    assert "Compiling" not in command("run", EXAMPLES / "disc-rig-stop.toml", *other, env=cache).stderr
    assert compiled and sorted((tmp_path / "cache").glob("*/*.so")) == compiled


def test_a_compile_that_was_killed_halfway(tmp_path):
    cache, words = {"BRAKEFEM_CACHE": str(tmp_path / "cache")}, [*RUN, "--no-report", "-o", tmp_path / "run"]
    with subprocess.Popen([*COMMAND, *words], env=os.environ | cache, start_new_session=True) as process:
        while not any((tmp_path / "cache").glob("*/*.c")):
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    assert not any((tmp_path / "cache").glob("*/*.cached"))
    command(*words, env=cache)
    assert_right(tmp_path / "run")


@pytest.fixture
def compile_one(tmp_path, monkeypatch):
    """Compiles the smallest of forms, with `tmp_path` as the cache."""
    monkeypatch.setenv("BRAKEFEM_CACHE", str(tmp_path))
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path)
    mesh = ufl.Mesh(basix.ufl.element("P", "interval", 1, shape=(1,)))
    form = ufl.TestFunction(ufl.FunctionSpace(mesh, basix.ufl.element("P", "interval", 1))) * ufl.dx
    return lambda say: jit.compile_forms([form], say)[0].ufcx_form.rank


def test_a_warm_cache_takes_no_lock_and_a_purged_one_is_filled_again(tmp_path, compile_one, monkeypatch):
    said = []
    assert compile_one(said.append) == 1 and len(said) == 1
    with monkeypatch.context() as patch:
        patch.setattr(fcntl, "flock", lambda *_: pytest.fail("it asked for a lock"))
        patch.setattr(jit, "cache_folder", lambda: pytest.fail("it asked for a folder to write to"))
        assert compile_one(said.append) == 1 and len(said) == 1
    next(tmp_path.glob("*/*.so")).unlink()
    assert compile_one(said.append) == 1 and len(said) == 2 and len(list(tmp_path.glob("*/*.so"))) == 1


def test_two_nodes_whose_locks_are_their_own_compile_at_once(tmp_path, compile_one, monkeypatch):
    import cffi

    monkeypatch.setattr(fcntl, "flock", lambda *_: None)
    compiler, said = cffi.FFI.compile, []

    def overtaken(*words, **options):
        monkeypatch.setattr(cffi.FFI, "compile", compiler)
        module = compiler(*words, **options)
        assert compile_one(said.append) == 1  # the other node, before this one has marked its module as ready
        return module

    monkeypatch.setattr(cffi.FFI, "compile", overtaken)
    assert compile_one(said.append) == compile_one(said.append) == 1
    assert len(said) == 2 and [path.name[:6] for path in tmp_path.iterdir() if path.is_dir()] == ["forms-"]


def test_a_home_that_cannot_be_written_and_a_folder_with_a_stranger_s_options(tmp_path):
    (tmp_path / "home").write_text("a file, so that not even root can make folders in it")
    (tmp_path / "dolfinx_jit_options.json").write_text('{"cffi_extra_compile_args": ["--no-such-flag"]}')
    (tmp_path / ".petscrc").write_text("-pc_type nonsense")
    unset = dict.fromkeys(["BRAKEFEM_CACHE", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"], "")
    command(*RUN, "-o", "run", cwd=tmp_path, env=unset | {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)})
    assert_right(tmp_path / "run")
    assert (tmp_path / "run" / "report.html").is_file()


def test_a_missing_compiler_is_named(tmp_path):
    env = {"BRAKEFEM_CACHE": str(tmp_path / "cache"), "CC": "no-such-cc"}
    assert "Install gcc" in command(*RUN, "-o", tmp_path / "run", env=env, status=1).stderr


def test_a_library_that_is_damaged_is_compiled_again_and_a_failure_is_explained(tmp_path, monkeypatch):
    (source := tmp_path / "one.c").write_text("int one(void) { return 1; }")
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path / "first")
    assert jit.compile_library([source]).one() == 1
    (made,) = (tmp_path / "first").glob("*.so")
    (tmp_path / "second" / made.name).write_bytes(b"")
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path / "second")
    assert jit.compile_library([source]).one() == 1
    source.write_text("int one(void) { return 2; }")
    monkeypatch.setenv("CC", "false")
    with pytest.raises(SolveError, match="It needs GCC or Clang"):
        jit.compile_library([source])
