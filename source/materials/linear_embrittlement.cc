#include <embrittle/materials/embrittlement_law.h>

namespace Embrittle {
namespace {
class LinearEmbrittlement : public EmbrittlementLaw {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(
        "Hydrogen/Damage coefficient", "0.89", "", Range::closed(0, 0.9999),
        "The share chi of the fracture energy that full coverage takes away.");
  }

  explicit LinearEmbrittlement(const Parameters &parameters)
      : damage_coefficient(parameters.number("Hydrogen/Damage coefficient")) {}

  double toughness_factor(const double coverage, double /*concentration*/) const override {
    return 1 - damage_coefficient * coverage;
  }

private:
  double damage_coefficient;
};

EMBRITTLE_REGISTER(EmbrittlementLaw, LinearEmbrittlement, "linear",
                   "Gc = Gc0 (1 - chi theta), with the coverage theta.")
} // namespace
} // namespace Embrittle
