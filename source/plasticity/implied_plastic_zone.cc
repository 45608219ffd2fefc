#include "fracture/tip_material.h"
#include "hardening_at_points.h"
#include "output/implications.h"

namespace Embrittle {
namespace {

/// The yield strength of the built-in model, and Irwin's estimate of the plastic zone.
template <int dim>
struct ImpliedPlasticZone : Implications<dim> {
  using Implications<dim>::Implications;
  using Implications<dim>::problems;

  std::vector<std::string> add_to(Record &values) const override {
    const std::vector<std::string> models = problems.parameters.list("Material/Model");
    const auto is_built_in = [](const std::string &entry) {
      return comparable(split_assignment(entry).second) == "plastic";
    };
    if (!problems.elasticity().is_plastic() ||
        std::none_of(models.begin(), models.end(), is_built_in))
      return {};
    const double yield = at_tip_or_least(problems, yield_strengths());
    if (std::isinf(yield))
      return {};
    values.set("yield_strength", yield, "MPa");
    if (!values.has_number("toughness"))
      return {};
    const auto zone = [&](const std::string &key) {
      return 1000 * std::pow(values.number(key) / yield, 2) /
             (problems.specimen.kinematics == Kinematics::plane_stress ? M_PI : 3 * M_PI);
    };
    values.set("plastic_zone", zone("toughness"), "mm");
    return {
        "a plastic zone of " + format_number(zone("toughness"), 3) + " mm at K_Ic" +
        (values.has_number("toughness_in_hydrogen")
             ? ", and of " + format_number(zone("toughness_in_hydrogen"), 3) + " mm with hydrogen"
             : "")};
  }

  /// Infinite where the model has no law.
  PointVector yield_strengths() const {
    const Hardening hardening(problems.parameters);
    const auto inputs = hardening_at_points(problems.discretization, hardening);
    PointVector strengths(problems.discretization.n_points());
    for (std::size_t p = 0; p < strengths.size(); ++p) {
      Hardening::Curve curve = {hardening, {}, 1}; // the start of a curve needs no modulus
      for (std::size_t k = 0; k < inputs.size(); ++k)
        curve.values[k] = inputs[k][p];
      strengths[p] = curve.missing_input() ? infinity : curve.yield_strength();
    }
    return strengths;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Implications, ImpliedPlasticZone, "crack tip plasticity", "")
} // namespace
} // namespace Embrittle
