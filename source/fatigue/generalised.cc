#include <embrittle/materials/fatigue_model.h>

namespace Embrittle {
namespace {

/// Cui, Bortot, Ortolani and Martinez-Paneda (2024). The default exponents are theirs for SA-723
/// steel.
class Generalised : public FatigueModel {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Fatigue/Generalised/Exponent", "1.25", "", Range::closed(0.1, 20),
                              "n, with which the Paris exponent rises.");
    parameters.declare_number(
        "Fatigue/Generalised/Walker exponent", "0.78", "", Range::open(0, 2),
        "kappa: a cycle counts with ((1 - R) / 2)^(2 kappa) of its peak energy.");
    parameters.declare_number("Fatigue/Generalised/Reference history", "", "", Range::positive(),
                              "The history that leaves a quarter of Gc. Lives in air are "
                              "proportional to it. It holds for one steel and one length scale, so "
                              "fit it to a test: for SA-723 with l = 0.27 mm it is about 7.");
    parameters.declare_number("Fatigue/Generalised/Endurance energy", "0.05", "MPa",
                              Range::non_negative(),
                              "alpha_e: the square of the endurance limit at R = -1, over 2 E.");
    parameters.declare_choice("Fatigue/Generalised/Reference energy", {"embrittled", "pristine"},
                              "Whether alpha_n, against which a cycle is measured, falls with Gc "
                              "in hydrogen.");
  }

  explicit Generalised(const Parameters &parameters)
      : power(parameters.number("Fatigue/Generalised/Exponent")),
        walker_exponent(parameters.number("Fatigue/Generalised/Walker exponent")),
        reference_history(parameters.number("Fatigue/Generalised/Reference history")),
        endurance(parameters.number("Fatigue/Generalised/Endurance energy")),
        is_embrittled(parameters.choice("Fatigue/Generalised/Reference energy") == "embrittled") {}

  double toughness_factor(const double history,
                          const FatigueProperties & /*material*/) const override {
    const double root = reference_history / (history + reference_history);
    return root * root;
  }

  bool sums_rises() const override { return false; }

  double severity(const double ratio) const override {
    return std::pow((1 - ratio) / 2, 2 * walker_exponent);
  }

  double exponent() const override { return power; }

  double reference_energy(const FatigueProperties &material) const override {
    return material.critical_energy * (is_embrittled ? material.hydrogen_factor : 1);
  }

  double endurance_energy() const override { return endurance; }

private:
  double power, walker_exponent, reference_history, endurance;
  bool is_embrittled;
};

EMBRITTLE_REGISTER(FatigueModel, Generalised, "generalised",
                   "has a Paris exponent, a mean stress effect and an endurance limit to fit.")

} // namespace
} // namespace Embrittle
