"""C sources to a shared library or to WebAssembly, with the compiler in the ziglang package."""

import os
import platform as machine
import struct
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from ..components.frame.errors import InputError, SimulationError, unknown
from ..stored.files import Files, as_bytes, writing
from .cache.store import cache_folder, digest, remember

FLAGS = ("-std=c99", "-O2", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden", "-s")
_WEB = "wasm32-wasi"
_WEB_FLAGS = ("-mexec-model=reactor", "-Wl,-z,stack-size=4194304")  # tables work on the stack
PATIENCE = 5.0  # s; a compile that takes longer says so, and again each time its age has doubled


class Platform(NamedTuple):
    suffix: str
    targets: tuple[str, ...]


_ARM_LINUX = sys.platform == "linux" and machine.machine() == "aarch64"
PLATFORMS = {
    "linux64": Platform(".so", (f"{'aarch64' if _ARM_LINUX else 'x86_64'}-linux-gnu.2.17",)),
    "win64": Platform(".dll", ("x86_64-windows-gnu",)),
    "darwin64": Platform(".dylib", ("x86_64-macos.11.0", "aarch64-macos.11.0")),
}


def this_platform() -> str:
    names = {"linux": "linux64", "win32": "win64", "darwin": "darwin64"}
    if sys.platform not in names:
        raise InputError(f"FMUs can be built for Linux, Windows and macOS, not for {sys.platform}")
    return names[sys.platform]


def this_cpu() -> str:
    """The newer instruction set that this machine has, if any. It is quicker, and rounds alike."""
    import numpy as np

    found: Any = np.show_config("dicts")["SIMD Extensions"]
    return "x86_64_v3" * ("X86_V3" in [*found.get("baseline", ()), *found.get("found", ())])


def platforms(choice: str | None) -> list[str]:
    """The platforms that a user's word stands for. None is this machine's."""
    if choice == "all":
        return list(PLATFORMS)
    if choice is not None and choice not in PLATFORMS:
        raise unknown("platform", choice, ["all", *PLATFORMS])
    return [choice or this_platform()]


def package_folder(name: str) -> Path:
    """Where a package is installed, without the cost of importing it."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise SimulationError(f"building an FMU needs the package {name}, which is not installed")
    return Path(spec.origin).parent


def shared_library(name: str, sources: Files, platform: str, cpu: str = "") -> bytes:
    """The library made of the ``.c`` files among `sources`, compiled once for each content.

    It runs on any processor of the platform, unless a `cpu` such as `this_cpu` is named.
    """
    suffix, targets = PLATFORMS[platform]
    content = digest(name, cpu, *FLAGS, *sources, *sources.values())
    libraries = [
        remember(
            "binaries",
            digest(content, target),
            lambda target=target: _compile(name + suffix, sources, target, cpu),
        )
        for target in targets
    ]
    return libraries[0] if len(libraries) == 1 else _universal(libraries)


def webassembly(name: str, sources: Files) -> bytes:
    """The module made of the ``.c`` files among `sources`, compiled once for each content."""
    content = digest(name, _WEB, *FLAGS, *_WEB_FLAGS, *sources, *sources.values())
    return remember("binaries", content, lambda: _compile(f"{name}.wasm", sources, _WEB))


def _compile(library: str, sources: Files, target: str, cpu: str = "") -> bytes:
    kind = _WEB_FLAGS if target == _WEB else ("-shared",)
    command = [str(package_folder("ziglang") / "zig"), "cc", "-target", target, *kind, *FLAGS]
    command += ["-I", str(package_folder("fmpy") / "c-code"), "-o", library]
    command += [name for name in sources if name.endswith(".c")]
    if cpu and cpu.startswith(target.partition("-")[0]):  # a macOS library has two targets
        command.append(f"-mcpu={cpu}")
    if "macos" in target:
        command.append(f"-Wl,-install_name,@rpath/{library}")
    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as folder:
        for name, text in sources.items():
            Path(folder, name).write_bytes(as_bytes(text))
        _run(command, folder, f"{library} for {target}")
        return Path(folder, library).read_bytes()


def _run(command: list[str], folder: str, subject: str) -> None:
    """The compiler's notes on this build go in `folder`; its C runtimes are kept for next time."""
    environment = os.environ | {"ZIG_LOCAL_CACHE_DIR": os.path.join(folder, "zig")}
    if not os.access(os.path.expanduser("~"), os.W_OK):  # as in many containers and clusters
        environment.setdefault("ZIG_GLOBAL_CACHE_DIR", str(cache_folder() / "zig"))
    try:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
    except OSError as error:
        raise SimulationError(f"cannot start the C compiler {command[0]}: {error}") from error
    with process:
        try:
            output = _wait(process, subject)
        except BaseException:
            process.kill()
            raise
    if process.returncode:
        said = output.decode(errors="replace").strip()[-2000:]
        raise SimulationError(f"compiling {subject} failed:\n{said}")


def _wait(process: subprocess.Popen[bytes], subject: str) -> bytes:
    started, timeout = time.monotonic(), PATIENCE
    why = ". The first build for a platform can take a minute or two; later ones are quick."
    while True:
        try:
            return process.communicate(timeout=timeout)[0]
        except subprocess.TimeoutExpired:
            timeout = time.monotonic() - started
            print(f"Compiling {subject}, {timeout:.0f} s so far{why}", file=sys.stderr, flush=True)
            why = ""


def _universal(libraries: list[bytes]) -> bytes:
    """One macOS library for several processors: the layout of Apple's <mach-o/fat.h>."""
    magic, alignment = 0xCAFEBABE, 14
    page = 1 << alignment
    header, body = struct.pack(">II", magic, len(libraries)), b""
    for library in libraries:
        body += bytes(-len(body) % page)
        cpu, subtype = struct.unpack_from("<II", library, 4)
        header += struct.pack(">5I", cpu, subtype, page + len(body), len(library), alignment)
        body += library
    return header.ljust(page, b"\0") + body
