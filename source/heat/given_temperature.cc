#include <embrittle/discretization/places.h>
#include <embrittle/problems/coupled_problem.h>
#include <embrittle/problems/material.h>

#include "refinement/resolve_values.h"

namespace Embrittle {
namespace {

/// The field "temperature" of a case in which no problem solves for it.
template <int dim>
class GivenTemperature : public CoupledProblem<dim> {
public:
  static void declare_parameters(Parameters &parameters) { declare_temperature(parameters); }

  explicit GivenTemperature(const ProblemContext<dim> &context)
      : CoupledProblem<dim>(context),
        values(required_by_region(context.parameters, this->specimen, "Temperature")),
        is_needed(!context.fields.has("temperature")),
        is_uniform(values.size() == 1 && values[0].place.is_everywhere &&
                   !values[0].value.varies_in_space()) {
    if (!is_needed && context.fields["temperature"].layout == Layout::uniform)
      throw InputError("A plugin's field 'temperature' is uniform. Offer it on the nodes.");
    if (!is_needed) {
      context.fields["temperature"].unit = "K";
      return;
    }
    context.state.add("time of the temperature", accepted_time);
    const Layout layout = is_uniform ? Layout::uniform : Layout::nodes;
    context.fields.offer("temperature", layout, field).shown =
        is_uniform && !may_change(values) ? Shown::nowhere : Shown::fully;
    context.fields["temperature"].unit = "K";
    const auto initial = [&] {
      return is_uniform ? std::vector{values[0].value.at_time(0)}
                        : initial_values_at_nodes(this->discretization, values, true);
    };
    context.fields.offer_computed("initial_temperature", layout, initial).shown = Shown::nowhere;
  }

  bool is_active() const override { return is_needed; }
  Stage stage() const override { return Stage::leading; }
  void setup() override { evaluate(); }
  void accept_step() override { accepted_time = time; }
  void reject_step() override { begin_step(accepted_time, 0); }

  void begin_step(const double new_time, double /*step*/) override {
    if (std::exchange(time, new_time) != new_time && may_change(values))
      evaluate();
  }

  /// The criterion 'features' resolves a formula to a share of its value, and here it is a share of
  /// the differences that counts.
  void limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) const override {
    if (is_uniform)
      return;
    const Discretization<dim> &discretization = this->discretization;
    const auto [lowest, highest] = range_of(field, discretization.communicator);
    resolve_values(this->parameters, discretization, values_at_points(discretization, values, time),
                   field, 1e-3 * (highest - lowest + 1e-3 * highest), discretization.degree + 1,
                   this->specimen.feature_size(), sizes);
  }

private:
  const std::vector<PlacedValue<dim>> values;
  const bool is_needed, is_uniform;
  std::vector<double> field;
  double time = 0, accepted_time = 0;

  void evaluate() {
    field = is_uniform ? std::vector{values[0].value.at_time(time)}
                       : values_at_nodes(this->discretization, values, time);
  }
};

// It is constructed after 'heat', since problems go by their names.
EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, GivenTemperature, "temperature", "")
} // namespace
} // namespace Embrittle
