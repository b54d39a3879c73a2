"""The native FMU: the model traced to C, and compiled with a small runtime."""

import json
from abc import abstractmethod
from pathlib import Path
from typing import NamedTuple

from ...components.frame.errors import InputError
from ...components.frame.model import Model
from ...components.frame.variable import Role
from ...stored.files import Files
from ..cache.fingerprint import fingerprint
from ..cache.store import remember
from ..compiler import PLATFORMS, platforms, shared_library
from ..description.model_description import describe, describe_fmi1, identifier, make_guid
from .codegen import generate
from .following import following_source
from .trace import trace
from .variables_header import variables_header

_C_FOLDER = Path(__file__).with_name("c")
_FACES = {1: ("slave.h", "fmi1.c"), 2: ("slave.h", "table.h", "fmi2.c")}


class WrittenInC(Model):
    """A model that cannot be traced, such as one that looks up a table."""

    @abstractmethod
    def equations(self) -> str:
        """What `codegen.generate` would give."""


class Traced(NamedTuple):
    """What tracing tells of a model, whatever its defaults."""

    equations: str
    initial_dependencies: list[list[int]] | None


def traced(model: Model) -> Traced:
    return Traced(*json.loads(remember("equations", fingerprint(model), lambda: _trace(model))))


def core_sources(model: Model, known: Traced | None = None) -> tuple[dict[str, str], str]:
    """core.h and the two generated files that it includes, and the GUID in them."""
    equations = (known or traced(model)).equations + following_source(model)
    guid = make_guid(model, equations, repr(model.max_step))
    generated = {"equations.h": equations, "variables.h": variables_header(model, guid)}
    return generated | runtime_sources("core.h"), guid


def native_files(model: Model, platform: str | None, fmi_version: int, cpu: str) -> Files:
    if fmi_version not in _FACES:
        raise InputError(f"the FMI version must be 1 or 2, not {fmi_version!r}")
    known = traced(model)
    sources, guid = core_sources(model, known)
    sources |= runtime_sources(*_FACES[fmi_version])
    name = identifier(model)
    files: dict[str, bytes | str] = {
        "modelDescription.xml": describe(
            model, guid, known.initial_dependencies, source_files=["fmi2.c"]
        )
        if fmi_version == 2
        else describe_fmi1(model, guid)
    }
    for each in platforms(platform):
        library = shared_library(name, sources, each, cpu)
        files[f"binaries/{each}/{name}{PLATFORMS[each].suffix}"] = library
    return files | {f"sources/{file}": text for file, text in sources.items()}


def runtime_sources(*names: str) -> dict[str, str]:
    return {name: (_C_FOLDER / name).read_text(encoding="utf-8") for name in names}


def _trace(model: Model) -> bytes:
    if isinstance(model, WrittenInC):
        return json.dumps(Traced(model.equations(), None)).encode()
    graph = trace(model)
    dependencies = graph.initial_dependencies(len(model.with_role(Role.PARAMETER)))
    return json.dumps(Traced(generate(model, graph), dependencies)).encode()
