#pragma once

#include <embrittle/discretization/node_space.h>

namespace Embrittle {

/// Notices an iteration that goes round in circles: it keeps moving, but gets nowhere.
class CycleWatch {
public:
  explicit CycleWatch(const double tolerance) : least_progress(10 * tolerance) {}

  void restart() { n_iterations = 0; }

  /// Call after each iteration, with the largest `change` that it made to `field`.
  bool finds_cycle(const NodeSpace &nodes, const NodalVector &field, const double change) {
    constexpr unsigned int period = 200;
    if (n_iterations++ % period != 0) {
      path += change;
      return false;
    }
    const double expected = std::min(std::max(0.02 * path, least_progress), 0.5);
    const bool is_stuck = n_iterations > 1 && nodes.largest_difference(field, start) < expected;
    start = field;
    path = 0;
    return is_stuck;
  }

private:
  double least_progress;
  unsigned int n_iterations = 0;
  NodalVector start;
  double path = 0;
};

} // namespace Embrittle
