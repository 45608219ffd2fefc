#include <embrittle/materials/crack_model.h>

namespace Embrittle {
namespace {

/// Wu's (2017) model with linear softening. Hydrogen lowers the strength as it does Gc.
class Cohesive : public CrackModel {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments(
        "Fracture/Strength", "", "MPa", Range::positive(), of_space,
        "The stress at which the material cracks, without hydrogen. The cohesive model needs it. "
        "With AT1 or AT2 and no Length scale, it sets that. May differ by region.");
    parameters.declare_usual_range("Fracture/Strength", 0.1, 1e5);
    parameters.allow_field("Fracture/Strength", local_temperature);
  }

  explicit Cohesive(const Parameters & /*parameters*/) {}

  ValueAndDerivatives dissipation(const double phi) const override {
    return {phi * (2 - phi), 2 - 2 * phi, -2};
  }
  double normalisation() const override { return dealii::numbers::PI; }
  bool is_driven_by_principal_stress() const override { return true; }
  std::string regional_parameter() const override { return "Fracture/Strength"; }

  ValueAndDerivatives degradation(const double phi,
                                  const FractureProperties &material) const override {
    const double a = softening(material);
    // Quadratic elements dip below zero between nodes, towards a pole of g.
    if (phi < 0)
      return {1 - a * phi, -a, 2 * a * (a - 1.5)};
    const double intact = 1 - phi, denominator = intact * intact + a * phi * (1 - phi / 2);
    const double inverse = 1 / denominator, slope = a * inverse * inverse;
    return {intact * intact * inverse, -slope * intact,
            slope * (1 + 2 * (a - 2) * intact * intact * inverse)};
  }

  std::string objection(const FractureProperties &material) const override {
    if (softening(material) >= 1.5)
      return "";
    return "the cohesive model needs a Length scale below " +
           format_number(material.length_scale * softening(material) / 1.5, 3) +
           " mm for this Strength, or a crack is wider than its process zone. Shorten it.";
  }

private:
  static double softening(const FractureProperties &material) {
    const double strength = material.regional_value;
    return 4 * material.young_modulus * material.fracture_energy /
           (dealii::numbers::PI * material.length_scale * strength * strength *
            material.toughness_factor);
  }
};

EMBRITTLE_REGISTER(CrackModel, Cohesive, "cohesive",
                   "linear softening from the Strength, whatever the length scale.")
} // namespace
} // namespace Embrittle
