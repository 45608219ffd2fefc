#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// What an EmbrittlementLaw knows of a Gauss point.
struct HydrogenAtPoint {
  double coverage;           ///< in [0, 1]
  double concentration;      ///< in the lattice, in wt ppm; never negative
  double temperature;        ///< in K
  double damage_coefficient; ///< "Hydrogen/Damage coefficient" here
};

/// How hydrogen lowers the fracture energy. Chosen by "Hydrogen/Embrittlement". Each rank calls it
/// for its own points, so no function may communicate.
class EmbrittlementLaw : public Plugin<Parameters> {
public:
  /// Gc / Gc0, which must be positive, or the run ends with an InputError. It is called after each
  /// solve of the hydrogen, and for trial values, so it must depend on nothing but `hydrogen`. What
  /// it throws reaches all ranks.
  virtual double toughness_factor(const HydrogenAtPoint &hydrogen) const = 0;

  /// In g/mol, if the law is for one metal. It then replaces "Hydrogen/Host molar mass". It is
  /// asked on each new mesh.
  virtual std::optional<double> host_molar_mass() const { return std::nullopt; }
};

} // namespace Embrittle
