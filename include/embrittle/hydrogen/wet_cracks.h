#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// Spreads labels along cracks. Every node of a cell with a phase field above `threshold` gets the
/// largest label that such cells connect it to. Labels are positive, or zero for none. Collective.
template <int dim>
void flood_cracks(const Discretization<dim> &discretization, const NodalVector &phase_field,
                  double threshold, NodalVector &labels);

/// The area of crack faces that each node stands for, condensed. By the co-area formula it is that
/// of the contours of the phase field between `threshold` and 1, on average.
template <int dim>
NodalVector crack_face_areas(const Discretization<dim> &discretization,
                             const NodalVector &phase_field, double threshold);

} // namespace Embrittle
