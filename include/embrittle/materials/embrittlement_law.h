#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

struct HydrogenAtPoint {
  double coverage;           ///< in [0, 1]
  double concentration;      ///< in the lattice, in wt ppm
  double temperature;        ///< in K
  double damage_coefficient; ///< the case's value here
};

/// How hydrogen lowers the fracture energy. Chosen by "Hydrogen/Embrittlement".
class EmbrittlementLaw : public Plugin<Parameters> {
public:
  /// Gc / Gc0, which must be positive.
  virtual double toughness_factor(const HydrogenAtPoint &hydrogen) const = 0;

  /// In g/mol, if the law is for one metal. It then replaces "Hydrogen/Host molar mass".
  virtual std::optional<double> host_molar_mass() const { return std::nullopt; }
};

} // namespace Embrittle
