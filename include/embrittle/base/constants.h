#pragma once

#include <limits>

namespace Embrittle {
constexpr double gas_constant = 8314.46;      ///< N mm / (mol K)
constexpr double hydrogen_molar_mass = 1.008; ///< g / mol
constexpr double kilojoule = 1e6;             ///< N mm
constexpr double infinity = std::numeric_limits<double>::infinity();
} // namespace Embrittle
