#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The material at one point.
struct FractureProperties {
  double young_modulus;
  double fracture_energy; ///< without hydrogen
  double length_scale;
  double toughness_factor; ///< what hydrogen leaves of the fracture energy
  double regional_value;   ///< of the model's regional_parameter()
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

  /// If so, a crack is driven by <sigma_1>^2 / 2E of the undamaged stress, whatever the split.
  virtual bool is_driven_by_principal_stress() const { return false; }
  /// The path of a parameter of the model's own that may differ by region, if it has one.
  virtual std::string regional_parameter() const { return ""; }
  /// What is wrong with the material, and the cure; empty if the model can take it.
  virtual std::string objection(const FractureProperties & /*material*/) const { return ""; }
};

/// Whether the case has a phase field.
bool can_break(const Parameters &parameters);

} // namespace Embrittle
