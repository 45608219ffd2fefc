#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Tests the stability of a converged step in which a wide zone has softened evenly. Such a state
/// solves the equations but may be unstable, and an iteration can sit on it.
///
/// This adds a small bump to the phase field, at the middle of the zone, and returns whether there
/// is such a zone. Further iterations take the bump away again, or grow it into a crack.
template <int dim>
bool disturb_even_softening(Problems<dim> &problems);

} // namespace Embrittle
