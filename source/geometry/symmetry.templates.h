#pragma once

// The part of Specimen that knows its planes of symmetry.

#include <embrittle/geometry/specimen.h>

namespace Embrittle {

inline const std::string symmetry_path = "Geometry/Symmetry planes";

template <int dim>
bool has_face(const Place<dim> &boundary, const dealii::types::boundary_id id,
              const dealii::Point<dim> &point) {
  return boundary.condition ? (*boundary.condition)(point) != 0 : boundary.ids.count(id) > 0;
}

template <int dim>
void Specimen<dim>::add_symmetry_plane(const std::string &name) {
  const Place<dim> plane = place(symmetry_path, name);
  require_boundary(plane);
  std::vector<dealii::Point<dim>> corners;
  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary() && has_face(plane, face->boundary_id(), face->center()))
      for (const unsigned int v : face->vertex_indices())
        corners.push_back(face->vertex(v));

  for (unsigned int axis = 0; axis < dim && !corners.empty(); ++axis)
    for (const double end : {bounds.lower_bound(axis), bounds.upper_bound(axis)}) {
      const auto is_at_end = [&](const dealii::Point<dim> &corner) {
        return std::abs(corner[axis] - end) < 1e-7 * longest_extent();
      };
      if (!std::all_of(corners.begin(), corners.end(), is_at_end))
        continue;
      if (kinematics == Kinematics::axisymmetric && axis == 0)
        parameters.fail(symmetry_path, "'" + name + "' is a cylinder, and no plane. Remove it.");
      if (images_along(axis) > 1)
        parameters.fail(symmetry_path, "'" + name + "' is the second plane that is normal to " +
                                           "xyz"[axis] + ". Give each axis one name at most.");
      symmetry_planes.push_back({plane, Expression(0), axis});
      plane_positions.push_back(end);
      return;
    }
  parameters.fail(symmetry_path,
                  "'" + name + "' is no plane that is normal to an axis, with all of the body on " +
                      "one side. Name such a boundary; --check draws them.");
}

template <int dim>
bool Specimen<dim>::is_mirror(const dealii::types::boundary_id id,
                              const dealii::Point<dim> &point) const {
  return std::any_of(symmetry_planes.begin(), symmetry_planes.end(),
                     [&](const auto &plane) { return has_face(plane.place, id, point); });
}

template <int dim>
const PlacedValue<dim> *
Specimen<dim>::symmetry_plane_at(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                                 const unsigned int face) const {
  for (std::size_t k = 0; k < symmetry_planes.size(); ++k)
    if (std::abs(cell->face(face)->center()[symmetry_planes[k].component] - plane_positions[k]) <
        1e-10 * longest_extent())
      return &symmetry_planes[k];
  return nullptr;
}

template <int dim>
double Specimen<dim>::images_along(const unsigned int axis) const {
  return 1 + std::count_if(symmetry_planes.begin(), symmetry_planes.end(),
                           [&](const auto &plane) { return plane.component == axis; });
}

} // namespace Embrittle
