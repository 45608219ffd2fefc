#include "stress_projection.h"

#include <embrittle/problems/material.h>

namespace Embrittle {

template <int dim>
void StressProjection<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_number(
      "Hydrogen/Stress smoothing", "automatic", "mm", Range::non_negative(),
      "Transport sees the hydrostatic stress smoothed over this radius, or a "
      "sharp notch would draw ever more hydrogen as cells shrink. Automatic "
      "is 1/8 of the length scale, the node spacing of the default mesh, and "
      "at most 1/200 of the specimen's width and height; 0 without a length scale.");
  parameters.declare_number("Hydrogen/Stress limit", "20 GPa", "MPa", Range::positive(),
                            "Transport sees no hydrostatic stress of a larger magnitude. The "
                            "default is about the ideal strength of iron.");
}

template <int dim>
StressProjection<dim>::StressProjection(const ProblemContext<dim> &context)
    : discretization(context.discretization), smoothing(context.parameters, discretization),
      limit(context.parameters.number("Hydrogen/Stress limit")) {
  const double length_scale = shortest_length_scale(context.parameters);
  const auto &bounds = discretization.specimen.bounds;
  const double automatic =
      std::min({length_scale / 8, bounds.side_length(0) / 200, bounds.side_length(1) / 200});
  radius = context.parameters.number_unless_automatic("Hydrogen/Stress smoothing")
               .value_or(std::isinf(length_scale) ? 0 : automatic);
  context.state.add_iterate(State<dim>::Kind::nodal, smooth);
}

template <int dim>
void StressProjection<dim>::setup() {
  smoothing.squared_radius.assign(discretization.n_points(), radius * radius);
  smoothing.system.is_fixed.assign(smoothing.system.size(), 0);
  smoothing.reset(false);
}

template <int dim>
const NodalVector &StressProjection<dim>::project(const PointVector &stress, const double reduction,
                                                  const double tolerance) {
  const auto bounded = [&](const double value) { return std::clamp(value, -limit, limit); };
  limited.resize(stress.size());
  std::transform(stress.begin(), stress.end(), limited.begin(), bounded);
  // Cell volumes differ by orders of magnitude, and the smallest cells matter most.
  smoothing.improve(limited, smooth, reduction, 1e-2 * tolerance * tolerance);
  result.resize(smooth.size());
  std::transform(smooth.begin(), smooth.end(), result.begin(), bounded);
  return result;
}

template class StressProjection<2>;
template class StressProjection<3>;
} // namespace Embrittle
