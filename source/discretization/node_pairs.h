#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// Calls `visit(k, l, direction)` for the positions k < l in a cell of each two nodes that are next
/// to each other.
template <int dim, typename Visit>
void for_each_node_pair(const Discretization<dim> &discretization, const Visit &visit) {
  const unsigned int degree = discretization.degree;
  for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= degree + 1)
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      if (k / stride % (degree + 1) < degree)
        visit(k, k + stride, d);
}

} // namespace Embrittle
