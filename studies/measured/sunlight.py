"""The sun's position, and the parts of the irradiance that a rig does not measure."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...components.frame.standard import IN_PLANE, WEATHER
from ...tables.errors import TableError
from ...weather.quantities import POSITION
from ...weather.site import Site
from ...weather.sun import Sun

Columns = dict[str, np.ndarray]
HORIZONTAL = ("ghi", "dni", "dhi")
ORIENTATION = ("surface_tilt", "surface_azimuth")
MEASURED_ON_PLANE = {  # what a table may give beside a component's own inputs; pvlib's names
    "poa_global": replace(WEATHER["ghi"], name="poa_global"),
    "poa_diffuse": replace(WEATHER["ghi"], name="poa_diffuse"),
    "aoi": replace(WEATHER["solar_zenith"], name="aoi"),
}
_LOW_SUN = 0.065  # cosine of the zenith under which nothing is divided by it, as in pvlib
_CLEAREST = 0.85  # clearness index; more light than this sky gives is taken as diffuse
_BISECTIONS = 14
_DARK, _NIGHT_SHARE = 95.0, 0.02  # deg of zenith, and the share of light that may come beyond it


@dataclass
class Sunlight:
    """Completes `columns`, which holds the inputs that are given, in place."""

    columns: Columns
    time: np.ndarray
    """The middle of each row, in s since 1 January 2001."""
    values: dict[str, float]
    """The component's parameters."""
    sources: dict[str, str]
    """Where each input comes from, in words."""
    warnings: list[str]
    fixed: set[str] = field(default_factory=set)
    """The parameters that the inputs were worked out from."""

    def place_sun(self, site: Site | None) -> None:
        columns = self.columns
        light = [columns[n] for n in (*HORIZONTAL, *IN_PLANE, "poa_global") if n in columns]
        light = np.nan_to_num(light).clip(min=0).sum(axis=0)
        if all(name in columns for name in POSITION):
            return
        if site:
            self._give(POSITION, Sun(site).position(self.time), "from the site and the time")
            at_night = (light * (columns["solar_zenith"] > _DARK)).sum() / max(light.sum(), 1)
            if at_night > _NIGHT_SHARE:
                self.warnings.append(
                    f"{at_night:.0%} of the irradiance comes while the sun is down. Check the "
                    "site, the time zone and the date of the rows."
                )
        elif "aoi" in columns:
            self._give(POSITION, self._to_the_side(columns["aoi"]), "from aoi, beside the normal")
        elif light.any():
            raise TableError(
                "the irradiance needs the sun's position. Set the options latitude and longitude, "
                "or give the columns solar_zenith and solar_azimuth, or the column aoi"
            )
        else:
            self._give(POSITION, [np.full(len(self.time), WEATHER[n].default) for n in POSITION])

    def complete_horizontal(self) -> None:
        """From two components by ghi = dhi + dni cos(zenith), or from ghi alone."""
        ghi, dni, dhi = (self.columns.get(name) for name in HORIZONTAL)
        height = np.cos(np.radians(self.columns["solar_zenith"])).clip(min=0)
        closure = "from the other two components"
        if ghi is None and dni is not None and dhi is not None:
            self._give(["ghi"], [np.minimum(dhi + dni * height, WEATHER["ghi"].high)], closure)
        elif ghi is not None and dni is None and dhi is not None:
            beam = (ghi - dhi) / np.maximum(height, _LOW_SUN) * (height > 0)
            self._give(["dni"], [beam.clip(0, WEATHER["dni"].high)], closure)
        elif ghi is not None and dni is not None and dhi is None:
            self._give(["dhi"], [(ghi - dni * height).clip(0, WEATHER["dhi"].high)], closure)
        elif ghi is not None and dni is None:
            self._give(["dni", "dhi"], self._split(ghi.clip(min=0)), "estimated from ghi")
            self.warnings.append("dni and dhi are estimated from ghi by the Erbs-Driesse model.")

    def complete_plane(self) -> None:
        """Split the global irradiance on the plane by the surest means that the table offers."""
        columns, zero = self.columns, np.zeros(len(self.time))
        ground = columns.get("poa_ground_diffuse", zero).clip(min=0)
        diffuse = columns.get("poa_diffuse")
        if "poa_sky_diffuse" in columns:
            diffuse = columns["poa_sky_diffuse"] + ground
        if "poa_global" not in columns:
            if diffuse is not None and "poa_sky_diffuse" not in columns:
                self._give(
                    ["poa_sky_diffuse"], [(diffuse - ground).clip(min=0)], "from poa_diffuse"
                )
            return
        total = columns["poa_global"].clip(min=0)
        if "poa_direct" in columns:
            direct, how = columns["poa_direct"], "poa_direct"
        elif diffuse is not None:
            direct, how = total - diffuse, "the diffuse part"
        elif "ghi" in columns and "dhi" in columns and "dni" not in columns:
            self.complete_horizontal()
            direct, how = columns["dni"] * self._incidence(), "ghi and dhi"
        elif "dni" in columns:
            direct, how = columns["dni"] * self._incidence(), "dni"
        else:
            direct, how = self._estimated_beam(total), "an estimate of the beam"
            self.warnings.append(
                "Only poa_global is given, so its beam and diffuse parts are estimated, by the "
                "Erbs-Driesse and Perez-Driesse models. A column poa_diffuse or dni is better."
            )
        direct = np.clip(direct, 0, total)
        parts = {"poa_direct": direct, "poa_sky_diffuse": (total - direct - ground).clip(min=0)}
        absent = {name: part for name, part in parts.items() if name not in columns}
        self._give(list(absent), list(absent.values()), f"from poa_global and {how}")
        if not columns.keys() & HORIZONTAL:
            self._imply_sky(direct, total - direct)

    def _imply_sky(self, direct: np.ndarray, diffuse: np.ndarray) -> None:
        """Roughly the sky that gives this light. A component takes its circumsolar share from it.

        Without it all the diffuse light would count as isotropic, which in a study it does not.
        """
        cosine = self._incidence()
        dni = (direct / np.maximum(cosine, _LOW_SUN) * (cosine > 0)).clip(0, WEATHER["dni"].high)
        dhi = diffuse.clip(0, WEATHER["dhi"].high)
        self._give(["dni", "dhi"], [dni, dhi], "roughly, from the irradiance on the plane")
        self.complete_horizontal()

    def _give(self, names: Sequence[str], values: Sequence[np.ndarray], source: str = "") -> None:
        self.columns.update(zip(names, values, strict=True))
        self.sources.update(dict.fromkeys(names, source) if source else {})

    def _orientation(self) -> tuple[float, float]:
        """The plane's tilt and azimuth in deg. A component with no tilt stands in a facade."""
        self.fixed.update(ORIENTATION)
        return self.values.get("surface_tilt", 90.0), self.values.get("surface_azimuth", 180.0)

    def _incidence(self) -> np.ndarray:
        """The cosine of the angle of incidence; 0 when the sun is behind the plane or down."""
        tilt, facing = np.radians(self._orientation())
        zenith, azimuth = (np.radians(self.columns[name]) for name in POSITION)
        across = np.sin(zenith) * np.sin(tilt) * np.cos(azimuth - facing)
        return (np.cos(zenith) * np.cos(tilt) + across).clip(min=0) * (zenith < np.pi / 2)

    def _to_the_side(self, aoi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A zenith and an azimuth that give this angle of incidence."""
        tilt, facing = self._orientation()
        normal, side = np.cos(np.radians(aoi)), np.sin(np.radians(aoi))
        zenith = np.degrees(np.arccos(normal * np.cos(np.radians(tilt))))
        turn = np.degrees(np.arctan2(side, normal * np.sin(np.radians(tilt))))
        return zenith, (facing + turn) % 360

    def _extraterrestrial(self) -> np.ndarray:
        return Sun(Site(0, 0, 0)).extraterrestrial(self.time)

    def _split(self, ghi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """dni and dhi, by the Erbs model in the continuous form of Driesse et al. (2024)."""
        from pvlib.irradiance import erbs_driesse

        parts = erbs_driesse(ghi, self.columns["solar_zenith"], dni_extra=self._extraterrestrial())
        dni, dhi = (np.clip(np.asarray(parts[n]), 0, WEATHER[n].high) for n in ("dni", "dhi"))
        return dni, dhi

    def _estimated_beam(self, total: np.ndarray) -> np.ndarray:
        """The beam on the plane, under the sky whose transposition gives the measured total.

        pvlib's `ghi_from_poa_driesse_2023` solves the same equation, but one row at a time.
        """
        from pvlib.irradiance import get_total_irradiance

        zenith, azimuth = (self.columns[name] for name in POSITION)
        above, albedo = self._extraterrestrial(), self.values.get("albedo", 0.2)
        low, high = 0 * total, _CLEAREST * above * np.cos(np.radians(zenith)).clip(min=0)
        for _ in range(_BISECTIONS):
            dni, dhi = self._split(ghi := (low + high) / 2)
            with np.errstate(all="ignore"):
                on_plane = get_total_irradiance(
                    *self._orientation(),
                    *(zenith, azimuth, dni, ghi, dhi, above),
                    albedo=albedo,
                    model="perez-driesse",
                )["poa_global"]
            is_dim = np.asarray(on_plane) < total
            low, high = np.where(is_dim, ghi, low), np.where(is_dim, high, ghi)
        return self._split(low)[0] * self._incidence()
