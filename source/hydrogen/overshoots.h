#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// A front that is thinner than quadratic cells overshoots at hanging nodes, where other criteria
/// have split only some of its cells. This lowers `sizes`, so that the others are split too, down
/// to an eighth of their `smallest_sizes`. Collective.
template <int dim>
void limit_overshoots(const Discretization<dim> &discretization, const CellNodeVector &field,
                      const std::vector<double> &smallest_sizes, std::vector<double> &sizes);

} // namespace Embrittle
