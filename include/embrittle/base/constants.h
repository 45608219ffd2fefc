#pragma once

#include <cmath>
#include <limits>

namespace Embrittle {
constexpr double gas_constant = 8314.46;                             ///< N mm / (mol K)
constexpr double hydrogen_molar_mass = 1.008;                        ///< g / mol
constexpr double kilojoule = 1e6;                                    ///< N mm
constexpr double infinity = std::numeric_limits<double>::infinity(); ///< for "no limit"

/// exp(-E / RT), for an energy in kJ/mol and a temperature in K. Not collective.
inline double arrhenius(const double energy, const double temperature) {
  return energy == 0 ? 1 : std::exp(-energy * kilojoule / (gas_constant * temperature));
}
/// That of a stress intensity in parameters and results.
constexpr const char *stress_intensity_unit = "MPa sqrt(m)";

} // namespace Embrittle
