#pragma once

#include <embrittle/geometry/specimen.h>

namespace Embrittle {

template <int dim>
bool has_face(const Place<dim> &boundary, const dealii::types::boundary_id id,
              const dealii::Point<dim> &point) {
  return boundary.condition ? (*boundary.condition)(point) != 0 : boundary.ids.count(id) > 0;
}

/// The axis that a boundary is normal to, and its place along it, if it is a plane with all of the
/// body on one side.
template <int dim>
std::optional<std::pair<unsigned int, double>> locate_plane(const Specimen<dim> &specimen,
                                                            const Place<dim> &boundary) {
  std::vector<dealii::Point<dim>> corners;
  for (const auto &face : specimen.mesh.active_face_iterators())
    if (face->at_boundary() && has_face(boundary, face->boundary_id(), face->center()))
      for (const unsigned int v : face->vertex_indices())
        corners.push_back(face->vertex(v));

  for (unsigned int axis = 0; axis < dim && !corners.empty(); ++axis)
    for (const double end :
         {specimen.bounds.lower_bound(axis), specimen.bounds.upper_bound(axis)}) {
      const auto is_at_end = [&](const dealii::Point<dim> &corner) {
        return std::abs(corner[axis] - end) < 1e-7 * specimen.longest_extent();
      };
      if (std::all_of(corners.begin(), corners.end(), is_at_end))
        return std::pair(axis, end);
    }
  return std::nullopt;
}

} // namespace Embrittle
