#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// How far the contour phi = 0.9 reaches along the ligament. In 3D, that is the foremost point.
template <int dim>
double crack_extension(const Problems<dim> &problems, const Ligament<dim> &ligament);

} // namespace Embrittle
