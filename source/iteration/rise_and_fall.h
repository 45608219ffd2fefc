#pragma once

#include <embrittle/discretization/node_space.h>

namespace Embrittle {

/// The sum of the rises of a field since `start`, and that of its falls. Collective.
inline std::pair<double, double> rise_and_fall(const NodeSpace &nodes, const NodalVector &field,
                                               const NodalVector &start) {
  std::vector<double> sums(2);
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    sums[field[i] > start[i] ? 0 : 1] += std::abs(field[i] - start[i]);
  dealii::Utilities::MPI::sum(sums, nodes.communicator, sums);
  return {sums[0], sums[1]};
}

} // namespace Embrittle
