#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// The area of crack faces that each node stands for, condensed. By the co-area formula it is that
/// of the contours of the phase field between `threshold` and 1, on average.
template <int dim>
NodalVector crack_face_areas(const Discretization<dim> &discretization,
                             const NodalVector &phase_field, double threshold);

} // namespace Embrittle
