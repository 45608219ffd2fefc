#pragma once

#include <embrittle/problems/material.h>

#include "fracture/crack_extension.h"
#include "load_cycles.h"

namespace Embrittle {

/// Sheds the force as the crack grows, as a testing machine does, so that the range of K is as
/// given.
template <int dim>
class IntensityControl {
public:
  static constexpr const char *path = "Fatigue/Stress intensity range";

  static void declare_parameters(Parameters &parameters) {
    parameters.declare_formula(path, "", "MPa sqrt(m)", Range::positive(),
                               {"crack_length", "", "", ""},
                               "If given, the Force is scaled so that the largest cycle has this "
                               "range of K. It may be a formula of crack_length.");
  }

  IntensityControl(const ProblemContext<dim> &context, const LoadCycles &cycles)
      : geometry(context.discretization.specimen.geometry()),
        wanted(context.parameters.formula(path)), reach(shortest_length_scale(context.parameters)),
        thickness(context.discretization.specimen.thickness) {
    if (!geometry.ligament() || !geometry.stress_intensity(1, geometry.ligament()->crack_length))
      context.parameters.fail(
          path, "this Geometry/Model has no formula for K. Choose 'compact "
                "tension' or 'bend bar', or 'boundary layer' with Loading/Stress intensity.");
    for (const Assignment &entry : context.parameters.assignments("Loading/Force"))
      if (!force && !entry.value.is_zero())
        force = entry.value;
    if (!force || !force->is_constant())
      context.parameters.fail(path, "it scales a constant Loading/Force. Give one, of any size, as "
                                    "in 'upper pin y: 1'.");
    for (const CycleBlock &block : cycles.blocks)
      largest_range = std::max(largest_range, block.cycles[0].tensile_range());
    if (largest_range == 0)
      context.parameters.fail(path, "the cycles have no range. Give a Load ratio below 1.");
    length = geometry.ligament()->crack_length;
    context.state.add("controlled crack length", length);
    context.state.add("controlled crack speed", speed);
  }

  /// Of the loads, at the end of a step of this length.
  double factor(const double step) const {
    const double expected = length + std::min(speed * step, reach);
    return std::sqrt(1000.) * wanted.evaluate({expected, 0, 0, 0}) /
           (largest_range *
            geometry.stress_intensity(std::abs(force->at_time(0)) / thickness, expected).value());
  }

  /// Collective.
  void accept_step(const Problems<dim> &problems, const double step) {
    const Ligament<dim> ligament = geometry.ligament().value();
    const double before =
        std::exchange(length, ligament.crack_length + crack_extension(problems, ligament));
    speed = step > 0 ? std::max(length - before, 0.0) / step : 0;
  }

private:
  const Geometry<dim> &geometry;
  Expression wanted;
  std::optional<Expression> force;
  double reach, thickness, largest_range = 0, length = 0, speed = 0;
};

} // namespace Embrittle
