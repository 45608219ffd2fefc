#include "slit_tips.h"

#include <embrittle/base/constants.h>

#include <deal.II/grid/manifold.h>

namespace Embrittle {

using namespace dealii;

namespace {
/// From the nearest point of a segment.
template <int dim>
Tensor<1, dim> offset_from(const Point<dim> &start, const Point<dim> &end,
                           const Point<dim> &point) {
  const Tensor<1, dim> along = end - start;
  const double share = start == end ? 0 : (point - start) * along / along.norm_square();
  return point - start - std::clamp(share, 0.0, 1.0) * along;
}
} // namespace

template <int dim>
Tensor<1, dim> outward_normal(const typename Triangulation<dim>::cell_iterator &cell,
                              const unsigned int number) {
  const auto face = cell->face(number);
  Tensor<1, dim> normal;
  if constexpr (dim == 2)
    normal = cross_product_2d(face->vertex(1) - face->vertex(0));
  else
    normal = cross_product_3d(face->vertex(3) - face->vertex(0), face->vertex(2) - face->vertex(1));
  return normal / std::copysign(normal.norm(), normal * (face->center() - cell->center()));
}

template <int dim>
SlitTips<dim>::SlitTips(const Specimen<dim> &specimen) : specimen(specimen) {
  struct Side {
    Point<dim> centre;
    Tensor<1, dim> normal;
    types::boundary_id id;
    types::manifold_id ridge_manifold;
  };
  const Triangulation<dim> &mesh = specimen.mesh;
  std::map<std::pair<unsigned int, unsigned int>, std::vector<Side>> sides_at_ridge;
  for (const auto &cell : mesh.cell_iterators_on_level(0))
    for (const unsigned int f : cell->face_indices())
      for (unsigned int r = 0; r < 2 * (dim - 1) && cell->at_boundary(f); ++r) {
        const auto face = cell->face(f);
        const auto corner = [&](const unsigned int k) {
          return face->vertex_index(dim == 2 ? r : GeometryInfo<2>::face_to_cell_vertices(r, k));
        };
        if (r == 0)
          look_for_drawn_edge(cell, f);
        Side side = {face->center(), outward_normal<dim>(cell, f), face->boundary_id(),
                     numbers::flat_manifold_id};
        if constexpr (dim == 3)
          side.ridge_manifold = face->line(r)->manifold_id();
        sides_at_ridge[{std::min(corner(0), corner(1)), std::max(corner(0), corner(1))}].push_back(
            side);
      }

  for (const auto &[ridge, sides] : sides_at_ridge) {
    if (sides.size() != 2)
      continue;
    const Point<dim> start = mesh.get_vertices()[ridge.first],
                     end = mesh.get_vertices()[ridge.second], middle = start + (end - start) / 2;
    const auto is_mirror = [&](const Side &side) {
      return specimen.is_mirror(side.id, middle + 1e-3 * (side.centre - middle));
    };
    const double alignment = sides[0].normal * sides[1].normal;
    // The faces of a slit look at each other; those of a blade look away.
    if ((alignment < -least_alignment &&
         sides[0].normal * (sides[1].centre - start) > -1e-6 * sides[1].centre.distance(start)) ||
        (alignment > 0.987 && is_mirror(sides[0]) != is_mirror(sides[1])))
      add_front({start, end, sides[0].normal}, sides[0].ridge_manifold);
  }
}

template <int dim>
void SlitTips<dim>::look_for_drawn_edge(const Cell &cell, const unsigned int face) {
  const PlacedValue<dim> *plane = specimen.symmetry_plane_at(cell, face);
  if (plane == nullptr || !plane->place.condition)
    return;
  ConditionOnMesh<dim> condition(*plane->place.condition, specimen.feature_size());
  if (condition.judge(cell, face) == ConditionOnMesh<dim>::Verdict::mixed)
    axes_of_drawn_edges.insert(plane->component);
}

template <int dim>
void SlitTips<dim>::add_front(const Front &front, const types::manifold_id manifold) {
  const unsigned int n = manifold == numbers::flat_manifold_id ? 1 : 8;
  for (unsigned int i = 1; i <= n; ++i)
    fronts.push_back({i == 1 ? front.start : fronts.back().end,
                      i == n ? front.end
                             : specimen.mesh.get_manifold(manifold).get_intermediate_point(
                                   front.start, front.end, 1. * i / n),
                      front.normal});
}

template <int dim>
double SlitTips<dim>::distance(const Cell &cell, const unsigned int face) const {
  if (specimen.is_mirror(cell->face(face)->boundary_id(), cell->face(face)->center()))
    return infinity;
  if (const PlacedValue<dim> *plane = specimen.symmetry_plane_at(cell, face);
      plane != nullptr && axes_of_drawn_edges.count(plane->component) > 0)
    return 0;
  const Tensor<1, dim> normal = outward_normal<dim>(cell, face);
  const Point<dim> centre = cell->face(face)->center();
  double shortest = infinity;
  for (const Front &front : fronts) {
    const Tensor<1, dim> offset = offset_from(front.start, front.end, centre);
    if (std::abs(normal * front.normal) > 0.9 &&
        std::abs(offset * front.normal) <= widest_opening * offset.norm())
      shortest = std::min(shortest, offset.norm());
  }
  return shortest;
}

template <int dim>
double SlitTips<dim>::distance(const Point<dim> &point) const {
  double shortest = infinity;
  for (const Front &front : fronts)
    shortest = std::min(shortest, offset_from(front.start, front.end, point).norm());
  return shortest;
}

template Tensor<1, 2> outward_normal<2>(const Triangulation<2>::cell_iterator &, unsigned int);
template Tensor<1, 3> outward_normal<3>(const Triangulation<3>::cell_iterator &, unsigned int);
template class SlitTips<2>;
template class SlitTips<3>;

} // namespace Embrittle
