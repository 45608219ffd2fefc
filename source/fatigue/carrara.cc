#include <embrittle/materials/fatigue_model.h>

namespace Embrittle {
namespace {

/// Carrara, Ambati, Alessi and De Lorenzis (2020), with their asymptotic function.
class Carrara : public FatigueModel {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(
        "Fatigue/Threshold", "automatic", "MPa", Range::positive(),
        "The fatigue history alpha_T below which Carrara's model does not degrade Gc. "
        "Automatic is Gc / 12 l of each point, without hydrogen.");
  }

  explicit Carrara(const Parameters &parameters)
      : given_threshold(parameters.number_unless_automatic("Fatigue/Threshold")) {}

  double toughness_factor(const double history, const FatigueProperties &material) const override {
    const double threshold =
        given_threshold.value_or(material.fracture_energy / (12 * material.length_scale));
    const double root = std::min(2 * threshold / (history + threshold), 1.0);
    return root * root;
  }

private:
  std::optional<double> given_threshold;
};

EMBRITTLE_REGISTER(FatigueModel, Carrara, "Carrara",
                   "sums the rises of the energy, and lowers Gc beyond the Threshold.")

} // namespace
} // namespace Embrittle
