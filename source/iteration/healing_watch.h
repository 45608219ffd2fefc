#pragma once

#include <embrittle/discretization/node_space.h>

namespace Embrittle {

/// Notices that the iteration is only taking back damage, and hardly slows down. A crack that runs
/// leaves too wide a band. Where that can bear compression, it narrows by a node in hundreds of
/// iterations.
class HealingWatch {
public:
  void restart() { n_iterations = 0; }

  /// Call after each iteration. Collective.
  bool finds_slow_healing(const NodeSpace &nodes, const NodalVector &field) {
    constexpr unsigned int period = 20;
    if (n_iterations++ % period != 0)
      return false;
    std::vector<double> sums(2); // of the rises and of the falls
    for (std::size_t i = 0; i < nodes.n_owned && n_iterations > 1; ++i)
      sums[field[i] > start[i] ? 0 : 1] += std::abs(field[i] - start[i]);
    dealii::Utilities::MPI::sum(sums, nodes.communicator, sums);
    start = field;
    const double healed = sums[1] > sums[0] ? sums[1] : 0;
    const double before = std::exchange(last_healed, healed);
    return before > 0 && healed > 0.3 * before && healed > 1; // a whole node's worth
  }

private:
  unsigned int n_iterations = 0;
  NodalVector start;
  double last_healed = 0;
};

} // namespace Embrittle
