#include <embrittle/materials/embrittlement_law.h>

namespace Embrittle {
namespace {

class ExponentialEmbrittlement : public EmbrittlementLaw {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(
        "Hydrogen/Exponential law/Least share", "", "", Range::closed(1e-6, 1),
        "xi, the fraction of Gc that much hydrogen leaves. Fits to tests give "
        "0.12 for X80 and for vessel steels.");
    parameters.declare_number("Hydrogen/Exponential law/Rate", "", "", Range::non_negative(),
                              "eta, for C in wt ppm: 9 for X80, and 7 for vessel steels.");
    parameters.declare_number("Hydrogen/Exponential law/Exponent", "", "", Range::positive(),
                              "b: 0.8 for X80, and 2 for vessel steels.");
  }

  explicit ExponentialEmbrittlement(const Parameters &parameters)
      : least(parameters.number("Hydrogen/Exponential law/Least share")),
        rate(parameters.number("Hydrogen/Exponential law/Rate")),
        exponent(parameters.number("Hydrogen/Exponential law/Exponent")) {}

  double toughness_factor(const HydrogenAtPoint &hydrogen) const override {
    return least + (1 - least) * std::exp(-rate * std::pow(hydrogen.concentration, exponent));
  }

private:
  double least, rate, exponent;
};

EMBRITTLE_REGISTER(EmbrittlementLaw, ExponentialEmbrittlement, "exponential",
                   "Gc = Gc0 (xi + (1 - xi) exp(-eta C^b)), of the lattice concentration.")

} // namespace
} // namespace Embrittle
