#pragma once

#include <embrittle/discretization/node_space.h>

namespace Embrittle {

/// Notices an iteration that goes round in circles: it keeps moving, but gets nowhere.
class CycleWatch {
public:
  explicit CycleWatch(const double tolerance) : least_progress(tolerance) {}

  void restart() { n_iterations = 0; }

  /// Call after each iteration, with the largest `change` that it made to `field`.
  bool finds_cycle(const NodeSpace &nodes, const NodalVector &field, const double change) {
    constexpr unsigned int period = 60;
    if (n_iterations++ % period != 0) {
      path += change;
      return false;
    }
    const double expected = std::min(std::max(0.1 * path, least_progress), 0.5);
    const bool is_settling = change < 0.3 * path / period;
    const bool is_stuck =
        n_iterations > 1 && !is_settling &&
        (nodes.largest_difference(field, start) < expected || only_shifts(nodes, field));
    start = field;
    path = 0;
    return is_stuck;
  }

private:
  double least_progress;
  unsigned int n_iterations = 0;
  NodalVector start;
  double path = 0;

  /// Whether nearly as much has gone in some places as has come in others.
  bool only_shifts(const NodeSpace &nodes, const NodalVector &field) const {
    std::vector<double> sums(2);
    for (std::size_t i = 0; i < nodes.n_owned; ++i)
      sums[field[i] > start[i] ? 0 : 1] += std::abs(field[i] - start[i]);
    dealii::Utilities::MPI::sum(sums, nodes.communicator, sums);
    return std::min(sums[0], sums[1]) > 0.3 * std::max(sums[0], sums[1]);
  }
};

} // namespace Embrittle
