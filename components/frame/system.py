"""A system: components, the connections between them, and the energy totals of a study."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from .arrays import spread
from .display import Blocks, Printable, Table
from .errors import InputError, unknown
from .model import Conversion, Model, Quantity, Unit
from .standard import WEATHER
from .variable import Role, Value, Variable

USES = ("heating", "cooling", "hot_water")
ACCOUNTS = (
    *(f"{kind}.{use}" for kind in ("load", "auxiliary") for use in USES),
    "purchased.fuel",
    "purchased.electricity",
)
OTHER_USE = "electricity.other"
_OUTSIDE = ("weather", "given")  # sources that are columns of the input table, not units
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class Follows(NamedTuple):
    """A parameter that is worked out from others."""

    names: tuple[str, ...]
    rule: Callable[..., Value]


def follows(*names: str, rule: Callable[..., Value] = lambda value: value) -> Follows:
    """Make a value that follows other parameters, also when the user sets those.

    Parameters
    ----------
    *names : str
        The parameters to follow, each as ``component.parameter``.
    rule : callable, optional
        Computes the value from theirs. By default the value is that of the one parameter.

    Returns
    -------
    Follows
        A value for `System.add`.

    Examples
    --------
    >>> from sunskin.components import StorageTank, System, follows
    >>> volume = follows("collector.area", rule=lambda area: 0.05 * area)
    >>> System("heater").add("tank", StorageTank(), volume=volume)
    """
    return Follows(names, rule)


@dataclass(frozen=True)
class Figure:
    """A result of the scenario's own: scale × ∫ output dt, divided by ∫ per dt if that is given."""

    output: str
    unit: str
    meaning: str
    scale: float = 1.0
    per: str | None = None


class System(Printable):
    """Components and their connections. Variables are named ``component.variable``.

    Components step in the order in which they were added. A connection to a later component
    carries this step's value, and a connection back carries the last step's. A flow that is in
    the energy balance of both components must run forward, so that no energy is lost or made.

    Parameters
    ----------
    name : str
        The name in results and exports.
    description : str, optional
        What the system is, for the report.

    Attributes
    ----------
    units : dict
        The components by name, in the order in which they step.

    Examples
    --------
    >>> from sunskin.components import Boiler, System
    >>> system = System("backup", "A boiler alone")
    >>> system.add("boiler", Boiler(), efficiency=0.85)
    >>> system.account("purchased.fuel", "boiler.fuel")
    >>> system
    System backup: A boiler alone
    <BLANKLINE>
    Component  Type
    boiler     Boiler
    """

    def __init__(self, name: str, description: str = "") -> None:
        self.name = name
        self.description = description
        self.units: dict[str, Unit] = {}
        self.values: dict[str, float | Follows] = {}
        """What the script sets: parameters, and inputs that stay constant."""
        self.accounts: dict[str, list[tuple[float, str]]] = {name: [] for name in ACCOUNTS}
        self.other_use: list[tuple[float, str]] = []
        """The terms of the account `OTHER_USE`, which only a study's meter reads."""
        self.meter = ""
        """The name of the meter, in the copy that a study makes of a system that generates."""
        self.purposes: dict[str, str] = {}
        """What a purchased output is for: a use's backup, other `plant`, or the `solar` plant."""
        self.figures: dict[str, Figure] = {}
        self._wires: dict[str, str] = {}
        self._conversions: dict[str, Conversion] = {}  # by the input; see `conversions`
        self._listed: dict[object, tuple[object, dict[str, Variable]]] = {}  # kept by `variables`

    def add(self, name: str, unit: Unit, /, **values: Value | Sequence[Value] | Follows) -> None:
        """Add a component, which steps after those that were added before it.

        Parameters
        ----------
        name : str
            Its name in the system: letters, digits and underscores.
        unit : Component or ExternalFmu
            The component.
        **values : float, str, bool or Follows
            Values for its parameters, and for inputs that stay constant. An array takes a list.

        Returns
        -------
        None
        """
        if not _NAME.fullmatch(name) or name in _OUTSIDE:
            raise InputError(
                f"'{name}' cannot name a component: use letters, digits and underscores, "
                f"and neither {' nor '.join(_OUTSIDE)}"
            )
        if name in self.units:
            raise InputError(f"the system already has a component called '{name}'")
        if not isinstance(unit, Unit):
            raise InputError(f"{name} must be a component, such as StorageTank(), not {unit!r}")
        self.units[name], values = unit._with_strings(values)
        for key, value in spread(values, {v.name for v in unit.variables}).items():
            path = f"{name}.{key}"
            variable = self.variable(path, Role.PARAMETER, Role.INPUT)
            self.values[path] = value if isinstance(value, Follows) else variable.parse(value, path)

    def connect(self, source: str, *targets: str, unit: str | None = None) -> None:
        """Connect an output to inputs.

        An input that has the name of a weather variable is connected to the weather, unless you
        connect or set it.

        Parameters
        ----------
        source : str
            An output, ``weather.<name>``, or ``given.<name>`` for a load that the user gives.
        *targets : str
            Inputs with the same unit. To and from an `ExternalFmu`, units are converted.
        unit : str, optional
            The unit at an `ExternalFmu`'s end, such as ``K``, if the FMU does not state it.

        Returns
        -------
        None
        """
        for target in targets:
            sink = self.variable(target, Role.INPUT)
            origin = self._origin(source, sink)
            if target in self._wires:
                raise InputError(
                    f"{target} is connected twice: to {self._wires[target]} and {source}"
                )
            if target in self.values:
                raise InputError(f"{target} is given a constant value and connected to {source}")
            conversion = self._conversion(source, target, unit)
            if origin.role is Role.OUTPUT and origin.balance and sink.balance:
                self._check_energy_link(source, target, origin.balance + sink.balance)
            self._wires[target] = source
            if conversion != Conversion():
                self._conversions[target] = conversion

    def account(self, name: str, *outputs: str) -> None:
        """Count outputs toward one of the energy totals of a study.

        Parameters
        ----------
        name : str
            ``load.USE`` or ``auxiliary.USE``, where USE is ``heating``, ``cooling`` or
            ``hot_water``; or ``purchased.fuel`` or ``purchased.electricity``; or
            ``electricity.other`` for the building's use that is left out of the purchased energy,
            such as that of appliances. It counts only toward import and export.
        *outputs : str
            Outputs that are mean powers in W. One that begins with ``-`` is subtracted, and
            as electricity it is generation.

        Returns
        -------
        None
        """
        accounts = self.accounts | {OTHER_USE: self.other_use}
        if name not in accounts:
            raise unknown("account", name, accounts)
        for term in outputs:
            path = term.removeprefix("-")
            unit, owner = self.variable(path, Role.OUTPUT).unit, self.units[path.partition(".")[0]]
            in_watts = owner._conversion(Quantity(unit), Quantity("W"))
            if not (in_watts := Conversion() if unit in ("W", "") else in_watts):
                raise InputError(f"{path} is in {unit}, but the account {name} takes W")
            self._check_summable(path)
            accounts[name].append((in_watts.factor * (1 if path == term else -1), path))

    def figure(
        self,
        name: str,
        output: str,
        unit: str,
        meaning: str,
        *,
        scale: float = 1.0,
        per: str | None = None,
    ) -> None:
        """Add a metric of your own to the results: scale × ∫ output dt.

        Parameters
        ----------
        name : str
            Its key in ``summary["figures"]``.
        output : str
            An output that is a mean over the step.
        unit, meaning : str
            The metric's unit and description, for the printout and the report.
        scale : float
            A factor, such as ``1 / 3.6e6`` for kWh from a power in W.
        per : str, optional
            Another output. The metric is divided by its integral.

        Returns
        -------
        None
        """
        for path in (output, per or output):
            self._check_summable(path)
        self.figures[name] = Figure(output, unit, meaning, scale, per)

    def variable(self, path: str, *roles: Role) -> Variable:
        """Look up the declaration of a variable.

        Parameters
        ----------
        path : str
            ``component.variable``.
        *roles : Role
            The roles that it may have. Default: any.

        Returns
        -------
        Variable
            Its ``unit``, ``default``, ``low``, ``high`` and ``meaning``.

        Raises
        ------
        InputError
            There is no such variable. The message suggests the nearest name.
        """
        name, dot, key = path.partition(".")
        if not dot:
            raise unknown("component.variable", path, self.variables(*roles or tuple(Role)))
        if name not in self.units:
            raise unknown("component", name, self.units)
        return self.units[name].variable(key, *roles, prefix=f"{name}.")

    def variables(self, *roles: Role) -> dict[str, Variable]:
        """The variables of these roles by path, in the order of the units."""
        found: dict[str, Variable] = {}
        for name, unit in self.units.items():
            declared, by_path = self._listed.get((name, roles), (None, {}))
            if declared is not unit.variables:
                by_path = {f"{name}.{v.name}": v for v in unit.with_role(*roles)}
                self._listed[name, roles] = unit.variables, by_path
            found |= by_path
        return found

    @property
    def wires(self) -> dict[str, str]:
        """The source of every input that has one, the weather included."""
        automatic = {
            path: f"weather.{variable.name}"
            for path, variable in self.variables(Role.INPUT).items()
            if variable.name in WEATHER
            and variable.unit == WEATHER[variable.name].unit
            and path not in self.values
        }
        return automatic | self._wires

    @property
    def inputs(self) -> dict[str, Variable]:
        """What the system needs from outside, by source: the weather it uses, then given series."""
        wires = self.wires
        used = {f"weather.{n}": v for n, v in WEATHER.items() if f"weather.{n}" in wires.values()}
        return used | {
            source: self._given(source, target)
            for target, source in wires.items()
            if source.startswith("given.")
        }

    @property
    def settable(self) -> dict[str, Variable]:
        """What a user can set: every parameter, and every input with no wire."""
        wires = self.wires
        variables = self.variables(Role.PARAMETER, Role.INPUT)
        return {path: variable for path, variable in variables.items() if path not in wires}

    @property
    def max_step(self) -> float:
        """The longest time between two exchanges of values, in s."""
        return min((unit.max_step for unit in self.units.values()), default=Unit.max_step)

    def runs_forward(self, source: str, target: str) -> bool:
        """Whether the target sees the source's value of the same step."""
        order = [*_OUTSIDE, *self.units]
        return order.index(source.partition(".")[0]) < order.index(target.partition(".")[0])

    def _blocks(self) -> Blocks:
        yield f"System {self.name}: {self.description}".partition("\n")[0].removesuffix(": ")
        yield Table(("Component", "Type"), [(n, unit.name) for n, unit in self.units.items()], 2)
        if self._wires:
            yield Table(("From", "To"), [(source, to) for to, source in self._wires.items()], 2)

    def _origin(self, source: str, sink: Variable) -> Variable:
        name, _, key = source.partition(".")
        if name == "weather":
            if key not in WEATHER:
                raise unknown("weather input", key, WEATHER)
            return WEATHER[key]
        if name == "given":
            if not _NAME.fullmatch(key) or key in WEATHER:
                raise InputError(f"'{key}' cannot name a given series")
            return replace(sink, name=key, balance=0)
        return self.variable(source, Role.OUTPUT)

    def _given(self, source: str, target: str) -> Variable:
        series = self._origin(source, self.variable(target))
        if target in self._conversions:
            return replace(series, unit="W", low=-math.inf, high=math.inf)
        return series

    def _conversion(self, source: str, target: str, stated: str | None) -> Conversion:
        """What a connection does to the value. `stated` is the unit at a ready-made FMU's end."""
        sink = self.variable(target)
        owners = [self.units.get(path.partition(".")[0]) for path in (source, target)]
        ends = [
            owner._quantity(variable) if owner else Quantity(variable.unit)
            for owner, variable in zip(owners, (self._origin(source, sink), sink), strict=True)
        ]
        foreign = {i: u for i, u in enumerate(owners) if u and not isinstance(u, Model)}
        if stated is not None:
            if not (vague := [i for i in foreign if len(foreign) == 1 or not ends[i].unit]):
                raise InputError(f"unit is not needed: {source} and {target} state their own")
            ends = [end._replace(unit=stated) if i in vague else end for i, end in enumerate(ends)]
        is_given = source.startswith("given.")
        start, end = Quantity("W") if is_given else ends[0], ends[1]
        for fmu in foreign.values():
            if conversion := fmu._conversion(start, end):
                return conversion
        if start.unit == end.unit or not (start.unit and end.unit) or (is_given and not stated):
            return Conversion()
        mixed = foreign and (start.is_difference != end.is_difference)
        raise InputError(
            f"cannot connect {source} in {start.unit} to {target} in {end.unit}"
            + (": only one of them is a difference" if mixed else "")
        )

    def _check_summable(self, path: str) -> None:
        if not self.variable(path, Role.OUTPUT).is_mean:
            raise InputError(f"{path} is not a mean over the step, so it cannot be summed")

    def _check_energy_link(self, source: str, target: str, signs: int) -> None:
        if signs != 0:
            way = "into" if signs > 0 else "out of"
            raise InputError(f"{source} and {target} both count as power {way} their component")
        if not self.runs_forward(source, target):
            raise InputError(
                f"{source} carries energy to {target}, so its component must be added first: "
                "a step's delay would lose energy"
            )
        for other, other_source in self._wires.items():
            if other_source == source and self.variable(other).balance:
                raise InputError(f"the power {source} would count twice: in {other} and {target}")


def conversions(system: System) -> dict[str, Conversion]:
    """By the input that it feeds, each connection that changes the unit."""
    return system._conversions
