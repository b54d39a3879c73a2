"""A model's FMU, built when it is first wanted and then kept in the user's cache."""

from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import iterparse

from ..components.frame.errors import InputError, unknown
from ..components.frame.fuse import Fused
from ..components.frame.model import Model
from ..stored.files import zipped
from .cache.fingerprint import declaration, fingerprint
from .cache.store import digest, extracted, remember
from .compiler import platforms

__all__ = ["RUNTIMES", "Identity", "extracted", "identity", "packed", "unpacked"]

RUNTIMES = ("native", "python")


class Identity(NamedTuple):
    """What a host needs, beside the folder, to instantiate an FMU."""

    guid: str
    model_identifier: str


def packed(
    model: Model,
    runtime: str = "native",
    platform: str | None = None,
    fmi_version: int = 2,
    cpu: str = "",
) -> bytes:
    """The FMU as an archive. With no `platform`, a native one has a binary for this machine.

    One for a newer `cpu` is for a study on this machine, and must not be handed to anyone.
    """
    if runtime not in RUNTIMES:
        raise unknown("runtime", runtime, RUNTIMES)
    if runtime == "python" and fmi_version != 2:
        raise InputError("a python FMU is always FMI 2.0")
    declared = (model.name, model.description, declaration(model), _rules(model))
    request = repr((runtime, platforms(platform), fmi_version, cpu, declared))
    equations = fingerprint(model)
    key = equations and digest(equations, request)
    return remember("packed", key, lambda: _pack(model, runtime, platform, fmi_version, cpu))


def unpacked(model: Model, runtime: str = "native") -> Path:
    """The folder of the FMU for this machine, ready for a host to load."""
    return extracted(packed(model, runtime))


def identity(folder: Path) -> Identity:
    """The GUID and identifier of an unpacked FMI 2.0 FMU, without reading all its variables."""
    with (folder / "modelDescription.xml").open("rb") as file:
        elements = (element for _, element in iterparse(file, ["start"]))
        guid = next(elements).attrib["guid"]
        interface = next(element for element in elements if element.tag == "CoSimulation")
        return Identity(guid, interface.attrib["modelIdentifier"])


def _rules(model: Model) -> str:
    """What the model's `follows` rules do, which no fingerprint of files can tell."""
    if not isinstance(model, Fused) or not model.followers:
        return ""
    from .native.following import following_source

    return following_source(model)


def _pack(model: Model, runtime: str, platform: str | None, fmi_version: int, cpu: str) -> bytes:
    from .description.manual import manual
    from .licences import licences
    from .native.contents import native_files
    from .python.contents import python_files, python_platforms

    is_native = runtime == "native"
    files = (
        native_files(model, platform, fmi_version, cpu)
        if is_native
        else python_files(model, platform)
    )
    page = "index.html" if fmi_version == 2 else "_main.html"
    chosen = platforms(platform) if is_native else python_platforms(platform)
    files = {**files, **licences(chosen, fmi=True, python=not is_native)}
    return zipped(files | {f"documentation/{page}": manual(model, runtime, fmi_version)})
