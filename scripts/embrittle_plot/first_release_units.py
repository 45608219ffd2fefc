"""Migration: builds what units.json would hold for the results of release 0.1.0, which has none.

The names here are those that this release wrote. Nothing is added for a later one.
"""

import re
from typing import Any, Iterable, Mapping, Sequence

from .tables import Row
from .units import Units

EVENT = "((peak|failure|crack_start|last_held|final)_)?"
# Patterns for keys of results and for paths of parameters. The first that matches counts.
# {} stands for "/mm" in a case without a thickness.
PATTERNS = {
    r"inflow_.+": "wt ppm mm^3{}/s",
    r"(absorbed|trapped_in)_.+": "wt ppm mm^3{}",
    r"(design_)?cycles(_to_.+)?": "cycles",
    EVENT + r"force(_.+_[xyz])?": "N{}",
    EVENT + r"(gas_)?(pressure|traction)(_.+)?": "MPa",
    r".*/((Gas p|P)ressure|Traction)": "MPa",
    r"effective_diffusivity": "mm^2/s",
    r"(steady|largest)_flux": "wt ppm mm/s",
    r"desorption_peak_\d+": "K",
    EVENT + r"displacement(_at_peak)?|.*crack_(length|extension)(_at_peak)?": "mm",
    r"(flaw|assessed)_size|length_scale|diffusion_length|plastic_zone": "mm",
    r"load_line_displacement|Loading/Displacement": "mm",
    r".*_assessed_intensity|Material/Toughness": "MPa sqrt(m)",
    r"time|time_(at_peak|lag|to_.+)|.*_time|.*_seconds|Time/(End time|Step)": "s",
    r".*[sS]tress.intensity(.range|_from_j)?|k_jq|toughness(_in_hydrogen)?": "MPa sqrt(m)",
    r"(.*[_ ])?strength(_in_hydrogen)?|.*_stress|.*/(Young modulus|Strength)": "MPa",
    r"concentration_m..|.*[_ ]concentration|.*_mean_hydrogen": "wt ppm",
    r"hydrogen_content|(lattice|trapped)_hydrogen": "wt ppm mm^3{}",
    r"(elastic|fracture)_energy|plastic_work": "N mm{}",
    r"crack_area": "mm^2{}",
    r"crack_growth_rate": "mm/s",
    r".*growth_per_cycle": "mm/cycle",
    r".*/Frequency": "Hz",
    r"(final_)?j_(integral|e1820|q)|gc(_in_hydrogen)?|.*/Fracture energy": "N/mm",
    r".*[Tt]emperature(_m..)?": "K",
    r".*/(Length scale|Width|Height|Thickness|Wall|.*([Ll]ength|[Dd]iameter|adius|epth))": "mm",
    r".*/Diffusivity": "mm^2/s",
    r".*/Binding energy": "kJ/mol",
    r".*_mb": "MB",
}
FIELDS = {"displacement": "mm", "concentration": "wt ppm", "temperature": "K",
          "hydrostatic_stress": "MPa", "plastic_work_density": "MPa",
          **{f"stress_{axes}": "MPa" for axes in ("xx", "yy", "zz", "xy", "yz", "xz")}}
CRACK_GROWTH = ("cycles", "crack_length", "growth_per_cycle", "stress_intensity_range")


def units_of_run(parameters: Mapping[str, str], summary: Mapping[str, Any],
                 columns: Sequence[str]) -> Units:
    is_per_thickness = _is_per_thickness(parameters, summary)
    traps = {name: "wt ppm" for name in columns if name.startswith("trapped_in_")}
    return Units({"statistics.csv": _of_results(columns, is_per_thickness),
                  "summary.json": _of_results(summary, is_per_thickness),
                  "crack_growth.csv": _of_results(CRACK_GROWTH, is_per_thickness),
                  "solution.pvd": {**FIELDS, **traps}})


def units_of_study(parameters: Mapping[str, str], summary: Mapping[str, Any], kind: str,
                   result_name: str, varied: Mapping[str, str], rows: Sequence[Row],
                   tests: Sequence[Row]) -> Units:
    """`varied` has the columns value, value2, … by the name of what they vary."""
    is_per_thickness = _is_per_thickness(
        parameters, next((row for row in rows if row.get("force_unit")), {}))
    result = _unit(result_name, is_per_thickness)
    load = str(summary.get("load_unit") or result)
    values = {column: _of_parameter(name) for name, column in varied.items()}
    fitted = {key: _of_parameter(key.partition(" ")[2]) for key in summary
              if key.startswith(("fitted ", "standard_error "))}
    answer = {"convergence": result, "critical flaw": "mm", "sampling": "",
              "calibration": next(iter(fitted.values()), "")}.get(kind, values.get("value", ""))
    return Units({
        "study.csv": {**_of_results(rows[0] if rows else (), is_per_thickness), **values,
                      **dict.fromkeys((result_name, "measured", "error"), result)},
        "data.csv": {**{name: _of_parameter(name) for test in tests[:1] for name in test},
                     "measured": result},
        "critical_flaw.csv": {"flaw_size": "mm", **dict.fromkeys(
            ("failure_load", "start_load", "assessment_load"), load)},
        "summary.json": {
            **_of_results(summary, is_per_thickness), **fitted,
            **dict.fromkeys(("result", "error_estimate", "spread", "holds_at", "fails_at"), answer),
            **dict.fromkeys(("service_load", "median", "percentile_5", "percentile_95"), load)}})


def _is_per_thickness(parameters: Mapping[str, str], summary: Mapping[str, Any]) -> bool:
    """Whether forces and integrals are for each mm. A run that was cut off has no summary."""
    if "force_unit" in summary:
        return bool(summary["force_unit"] == "N/mm")
    return (parameters.get("Dimension", "plane").lower().startswith("plane")
            and not parameters.get("Geometry/Thickness"))


def _of_results(names: Iterable[str], is_per_thickness: bool) -> dict[str, str]:
    return {name: _unit(name, is_per_thickness) for name in names}


def _of_parameter(name: str) -> str:
    # A constant had no unit, whatever it was called.
    return _unit(name, False) if "/" in name or name == "Temperature" else ""


def _unit(name: str, is_per_thickness: bool) -> str:
    unit = next((unit for pattern, unit in PATTERNS.items() if re.fullmatch(pattern, name)), "")
    return unit.format("/mm" * is_per_thickness).replace("/mm/s", "/(mm s)")
