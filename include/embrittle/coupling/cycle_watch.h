#pragma once

#include <embrittle/discretization/node_space.h>

namespace Embrittle {

/// Notices an iteration that goes round in circles: it keeps moving, but gets nowhere.
class CycleWatch {
public:
  void restart() { n_iterations = 0; }

  /// Call after each iteration, with the largest `change` that it made to `field`.
  bool finds_cycle(const NodeSpace &nodes, const NodalVector &field, const double change) {
    constexpr unsigned int period = 200;
    if (n_iterations++ % period != 0) {
      path += change;
      return false;
    }
    const bool is_stuck =
        n_iterations > 1 && nodes.largest_difference(field, start) < std::min(0.02 * path, 0.5);
    start = field;
    path = 0;
    return is_stuck;
  }

private:
  unsigned int n_iterations = 0;
  NodalVector start;
  double path = 0;
};

} // namespace Embrittle
