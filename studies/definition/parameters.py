"""Finds the value of every parameter of a scenario's systems."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ...components.frame.errors import InputError
from ...components.frame.model import Model, at_site
from ...components.frame.scenario import Scenario
from ...components.frame.system import Follows, System
from ...components.frame.variable import Role, Value


class _Settled(NamedTuple):
    """A system's checked values, and what they were settled from."""

    chosen: Mapping[str, Value]
    site: Mapping[str, float]
    values: dict[str, float]


class ParameterResolver:
    """Settles the values of a scenario's systems, case after case.

    The user's value comes first, then the script's, then the site's, then the unit's default.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._known = scenario.settable
        self._settable = {system: system.settable for system in scenario.systems}
        self._last: dict[System, _Settled] = {}
        self._known_causes: dict[System, dict[str, set[str]]] = {}

    def of(
        self, system: System, chosen: Mapping[str, Value], site: Mapping[str, float]
    ) -> dict[str, float]:
        """The checked value of everything in `system.settable`, in that order."""
        for path in chosen.keys() - self._known.keys():
            self._scenario.variable(path)  # raises, with the reason

        def label(path: str) -> str:
            leaders = self.leaders(path, chosen)
            return path if leaders == [path] else f"{path} (which follows {', '.join(leaders)})"

        def settle(home: System, path: str, trail: tuple[str, ...] = ()) -> float:
            if path in trail:
                raise InputError(f"parameters follow each other in a circle: {' -> '.join(trail)}")
            if path not in self._settable[home]:
                if path not in self._known:
                    self._scenario.variable(path)
                home = next(other for other, paths in self._settable.items() if path in paths)
            variable = self._settable[home][path]
            value = chosen.get(path, home.values.get(path))
            if value is None:
                if variable.name not in site and variable.accepts(variable.default):
                    return float(variable.default)
                value = at_site(home.units[path.partition(".")[0]], variable, site)
            if isinstance(value, Follows):
                followed = [settle(home, name, (*trail, path)) for name in value.names]
                try:
                    value = value.rule(*followed)
                except Exception as error:  # the rule may be the user's own code
                    cause = f"{type(error).__name__}: {error}"
                    raise InputError(f"the rule of {label(path)} failed: {cause}") from error
                try:
                    return variable.parse(value)
                except InputError:
                    return variable.parse(value, label(path))
            return variable.parse(value, path)

        last, paths = self._last.get(system), self._settable[system]
        earlier = last.values if last and last.site == site else {}
        if last and earlier:  # only what depends on another choice than last time is settled again
            moved = {p for p in {*chosen, *last.chosen} if chosen.get(p) is not last.chosen.get(p)}
            paths = [
                p for p, causes in self._causes(system).items() if not moved.isdisjoint(causes)
            ]
        settled = {path: settle(system, path) for path in paths}
        values = earlier | settled
        changed = {p.partition(".")[0] for p, value in settled.items() if value != earlier.get(p)}
        for name, unit in system.units.items():
            if name in changed and isinstance(unit, Model):
                parameters = [values[f"{name}.{v.name}"] for v in unit.with_role(Role.PARAMETER)]
                unit.check(parameters, lambda key, name=name: label(f"{name}.{key}"))
        self._last[system] = _Settled(dict(chosen), dict(site), dict(values))
        return values

    def leaders(self, path: str, chosen: Collection[str] = ()) -> list[str]:
        """The parameters that `path` follows in the end; itself, if it follows none."""
        home = next(system for system, paths in self._settable.items() if path in paths)
        if path in chosen or not isinstance(value := home.values.get(path), Follows):
            return [path]
        return list(dict.fromkeys(p for name in value.names for p in self.leaders(name, chosen)))

    def _causes(self, system: System) -> dict[str, set[str]]:
        """For each path, itself and all that it may follow in any system, directly or not."""
        if system not in self._known_causes:
            followed: dict[str, set[str]] = {}
            for path, value in (item for each in self._settable for item in each.values.items()):
                if isinstance(value, Follows):
                    followed.setdefault(path, set()).update(value.names)

            def causes(found: set[str]) -> set[str]:
                more = found.union(*(followed.get(path, ()) for path in found))
                return found if more == found else causes(more)

            self._known_causes[system] = {path: causes({path}) for path in self._settable[system]}
        return self._known_causes[system]
