#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// How hydrogen lowers the fracture energy. Chosen by "Hydrogen/Embrittlement".
class EmbrittlementLaw : public Plugin<Parameters> {
public:
  /// Gc / Gc0, which must be positive, for a coverage in [0, 1] and a lattice concentration in
  /// wt ppm.
  virtual double toughness_factor(double coverage, double concentration) const = 0;
};

} // namespace Embrittle
