#include <embrittle/discretization/places.h>
#include <embrittle/problems/coupled_problem.h>

namespace Embrittle {
namespace {

template <int dim>
class HydrogenSource : public CoupledProblem<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments("Hydrogen/Source", "", "wt ppm/s", {}, of_space_and_time,
                                   "Hydrogen made in the lattice, as by transmutation. May differ "
                                   "by region, and is 0 in the others.");
    parameters.allow_field("Hydrogen/Source", local_temperature);
  }

  explicit HydrogenSource(const ProblemContext<dim> &context)
      : CoupledProblem<dim>(context),
        rates(
            or_else(context.discretization, 0, this->specimen.values_by_region("Hydrogen/Source"))),
        largest(largest_magnitude_until(
            context.discretization, rates,
            context.parameters.number_if_set("Time/End time").value_or(0))) {}

  bool is_active() const override {
    return std::any_of(rates.begin(), rates.end(),
                       [](const PlacedValue<dim> &entry) { return !entry.value.is_zero(); });
  }
  void setup() override { values = values_at_points(this->discretization, rates, time); }
  void begin_step(const double new_time, double /*step*/) override {
    time = new_time;
    if (may_change(rates))
      setup();
  }
  std::optional<PointVector> hydrogen_source() const override { return values; }
  double largest_hydrogen_source() const override { return use_fields(rates) ? 0 : largest; }

private:
  const std::vector<PlacedValue<dim>> rates;
  const double largest;
  double time = 0;
  PointVector values;
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, HydrogenSource, "hydrogen source", "")
} // namespace
} // namespace Embrittle
