#pragma once

#include "nesterov.h"

namespace Embrittle {

/// Starts a step from the phase field that the last one extrapolates to.
template <int dim>
class Predictor {
public:
  explicit Predictor(Problems<dim> &problems) : problems(problems) {
    if (problems.phase_field().is_active())
      problems.state.add_iterate(State<dim>::Kind::nodal, growth);
  }

  /// Call before a step of this length is accepted. With a length of zero, the next has no
  /// predictor.
  void remember(const double duration) {
    growth = problems.phase_field().growth();
    last_duration = duration;
  }

  /// False if the last step is no guide: if its growth was below `least`, or the crack jumped.
  /// Collective.
  bool predict(const double duration, const double least) {
    if (last_duration == 0 || duration == 0)
      return false;
    const double largest = problems.discretization.nodes().largest_magnitude(growth, 1);
    if (largest < least || largest > 2 * extrapolation_reach)
      return false;
    NodalVector &field = problems.phase_field().field;
    for (std::size_t i = 0; i < field.size(); ++i)
      field[i] += std::min(duration / last_duration, extrapolation_reach / largest) * growth[i];
    problems.phase_field().field_changed();
    return true;
  }

  NodalVector growth; ///< of the phase field, in the last accepted step

private:
  Problems<dim> &problems;
  double last_duration = 0;
};

} // namespace Embrittle
