#include <embrittle/discretization/places.h>
#include <embrittle/problems/coupled_problem.h>

namespace Embrittle {
namespace {

template <int dim>
class ThermalStrain : public CoupledProblem<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments(
        "Material/Thermal expansion", "", "1/K", {}, of_space,
        "alpha, of the strain alpha (T - T0); so a formula of T is the mean from T0 to T. May "
        "differ by region.");
    parameters.declare_usual_range("Material/Thermal expansion", -1e-3, 1e-3);
    parameters.allow_field("Material/Thermal expansion", local_temperature);
    parameters.declare_assignments("Material/Reference temperature", "", "K", Range::positive(),
                                   of_space,
                                   "T0, at which there is no thermal strain. If empty, the "
                                   "temperature of each point at t = 0. May differ by region.");
    parameters.declare_usual_range("Material/Reference temperature", 100, 2000);
  }

  explicit ThermalStrain(const ProblemContext<dim> &context)
      : CoupledProblem<dim>(context),
        expansion(this->specimen.values_by_region("Material/Thermal expansion")) {
    if (is_active())
      reference_by_region = this->specimen.values_by_region("Material/Reference temperature");
  }

  bool is_active() const override {
    return std::any_of(expansion.begin(), expansion.end(),
                       [](const PlacedValue<dim> &entry) { return !entry.value.is_zero(); });
  }

  void setup() override {
    reference = reference_by_region.empty()
                    ? this->fields["initial_temperature"].at_points()
                    : values_at_points(this->discretization, reference_by_region);
  }

  std::optional<PointTensors<dim>> eigenstrain() const override {
    PointVector strain = values_at_points(this->discretization, expansion);
    const PointVector temperature = this->fields["temperature"].at_points();
    for (std::size_t p = 0; p < strain.size(); ++p)
      strain[p] *= temperature[p] - reference[p];
    return on_each_axis<dim>(strain);
  }

private:
  std::vector<PlacedValue<dim>> expansion, reference_by_region;
  PointVector reference;
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, ThermalStrain, "thermal strain", "")
} // namespace
} // namespace Embrittle
