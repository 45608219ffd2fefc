#include <embrittle/materials/embrittlement_law.h>

namespace Embrittle {
namespace {
class FormulaEmbrittlement : public EmbrittlementLaw {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_formula(
        "Hydrogen/Toughness factor", "", "", Range::positive(), {"theta", "C", "T", ""},
        "Gc / Gc0 for the law 'expression', in the coverage theta, the lattice "
        "concentration C and the temperature T.");
  }

  explicit FormulaEmbrittlement(const Parameters &parameters)
      : factor(parameters.formula("Hydrogen/Toughness factor")) {}

  double toughness_factor(const HydrogenAtPoint &hydrogen) const override {
    return factor.evaluate({hydrogen.coverage, hydrogen.concentration, hydrogen.temperature, 0});
  }

private:
  Expression factor;
};

EMBRITTLE_REGISTER(EmbrittlementLaw, FormulaEmbrittlement, "expression", "the Toughness factor.")
} // namespace
} // namespace Embrittle
