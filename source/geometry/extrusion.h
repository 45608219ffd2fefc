#pragma once

#include "mirrored_mesh.h"

namespace Embrittle {

/// Fills `mesh` with layers of a plane one, between the `levels` of z, and then moves its points.
/// The sides keep their boundary ids. The first level gets `first_id`, and the last `last_id`.
void extrude(const dealii::Triangulation<2> &plane, const std::vector<double> &levels,
             dealii::types::boundary_id first_id, dealii::types::boundary_id last_id,
             dealii::Triangulation<3> &mesh,
             const std::function<dealii::Point<3>(const dealii::Point<3> &)> &move = {});

/// Grid lines from `start` to `end`, whose gaps start near `first`, and grow up to `largest`.
std::vector<double> widening_lines(double start, double end, double first, double largest);

} // namespace Embrittle
