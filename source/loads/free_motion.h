#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

/// Says which rigid motions the supports leave free, as in "the body is free to move along x".
/// Empty if there are none. Collective.
template <int dim>
std::string describe_free_motion(const Discretization<dim> &discretization, const Mask &is_fixed,
                                 const std::vector<NodalVector> &fixed_means);

} // namespace Embrittle
