#pragma once

// What the steps must know of the hydrogen where it decides whether a crack grows.

#include <embrittle/problems/problems.h>

namespace Embrittle {

struct HydrogenAtCrack {
  /// The error in time of the toughness over its change in the step, squared. That is about the
  /// share by which the step misses the time at which a given toughness is reached.
  double error = 0;
  /// The shortest step that the cells along a crack resolve; zero if there is no crack or hydrogen.
  double shortest_step = 0;

  /// After a step has converged. Collective.
  template <int dim>
  static HydrogenAtCrack measure(Problems<dim> &problems, double precision);
};

} // namespace Embrittle
