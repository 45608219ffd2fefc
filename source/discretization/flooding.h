#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// Spreads labels along cracks. Every node of a cell with a phase field above `threshold` gets the
/// largest label that such cells connect it to. Labels are positive, or zero for none. Collective.
template <int dim>
void flood_cracks(const Discretization<dim> &discretization, const NodalVector &phase_field,
                  double threshold, NodalVector &labels);

} // namespace Embrittle
