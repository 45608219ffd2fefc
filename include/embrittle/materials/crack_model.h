#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The material at one point.
struct FractureProperties {
  double young_modulus;
  double fracture_energy; ///< without hydrogen
  double length_scale;
  double toughness_factor; ///< what hydrogen leaves of the fracture energy
};

struct ValueAndDerivatives {
  double value, first, second;
};

/// A phase field model with the surface energy Gc (w(phi) / l + l |grad phi|^2) / c0.
/// Chosen by "Fracture/Model".
class CrackModel : public Plugin<Parameters> {
public:
  /// w(phi)
  virtual ValueAndDerivatives dissipation(double phi) const = 0;
  /// c0
  virtual double normalisation() const = 0;
  /// g(phi), without the residual stiffness.
  virtual ValueAndDerivatives degradation(const double phi,
                                          const FractureProperties & /*material*/) const {
    return {(1 - phi) * (1 - phi), -2 * (1 - phi), 2};
  }
};

} // namespace Embrittle
