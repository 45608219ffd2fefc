#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The material at one point.
struct FractureProperties {
  double young_modulus;    ///< in MPa
  double fracture_energy;  ///< Gc without hydrogen, in N/mm
  double length_scale;     ///< l, in mm
  double toughness_factor; ///< what hydrogen and the coupled problems leave of Gc
  double regional_value;   ///< of the model's regional_parameter(); 0 without one
};

/// A function of the phase field, at one value of it.
struct ValueAndDerivatives {
  double value;  ///< f(phi)
  double first;  ///< df / dphi
  double second; ///< d^2 f / dphi^2
};

/// A phase field model with the surface energy Gc (w(phi) / l + l |grad phi|^2) / c0. Chosen by
/// "Fracture/Model".
///
/// Each rank calls it for its own points, so no function may communicate or throw. Between the
/// nodes, phi may be a little outside [0, 1].
class CrackModel : public Plugin<Parameters> {
public:
  /// w(phi), from 0 when sound to 1 when broken. A positive slope at 0 means no damage below a
  /// strength.
  virtual ValueAndDerivatives dissipation(double phi) const = 0;
  /// c0: 4 times the integral of sqrt(w) from 0 to 1, so that a crack costs Gc.
  virtual double normalisation() const = 0;
  /// g(phi), which falls from 1 to 0, without the residual stiffness. (1 - phi)^2 unless
  /// overridden.
  virtual ValueAndDerivatives degradation(const double phi,
                                          const FractureProperties & /*material*/) const {
    return {(1 - phi) * (1 - phi), -2 * (1 - phi), 2};
  }

  /// If so, a crack is driven by max(sigma_1, 0)^2 / 2E of the undamaged stress, whatever the
  /// split.
  virtual bool is_driven_by_principal_stress() const { return false; }
  /// The path of a parameter of the model's own that may differ by region, if it has one. Declare
  /// it with Parameters::declare_assignments(). A case must then give it for all cells.
  virtual std::string regional_parameter() const { return ""; }
  /// What is wrong with the material, and the cure; empty if the model can take it. It is asked on
  /// the first mesh, and when values that use fields change. At a point that can break, an
  /// objection becomes an InputError about "Material/Length scale".
  virtual std::string objection(const FractureProperties & /*material*/) const { return ""; }
};

/// Whether the case has a phase field. Not collective.
bool can_break(const Parameters &parameters);

} // namespace Embrittle
