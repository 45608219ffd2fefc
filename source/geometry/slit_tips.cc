#include "slit_tips.h"

#include <embrittle/base/constants.h>

namespace Embrittle {

using namespace dealii;

namespace {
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
SlitTips<dim>::SlitTips(const Triangulation<dim> &mesh) {
  struct Side {
    Point<dim> centre;
    Tensor<1, dim> normal;
  };
  std::map<std::pair<unsigned int, unsigned int>, std::vector<Side>> sides_at_ridge;
  for (const auto &cell : mesh.cell_iterators_on_level(0))
    for (const unsigned int f : cell->face_indices())
      for (unsigned int r = 0; r < 2 * (dim - 1) && cell->at_boundary(f); ++r) {
        const auto corner = [&](const unsigned int k) {
          return cell->face(f)->vertex_index(
              dim == 2 ? r : GeometryInfo<2>::face_to_cell_vertices(r, k));
        };
        sides_at_ridge[{std::min(corner(0), corner(1)), std::max(corner(0), corner(1))}].push_back(
            {cell->face(f)->center(), outward_normal<dim>(cell, f)});
      }

  for (const auto &[ridge, sides] : sides_at_ridge) {
    const Point<dim> start = mesh.get_vertices()[ridge.first],
                     end = mesh.get_vertices()[ridge.second];
    // The faces of a slit look at each other; those of a blade look away.
    if (sides.size() == 2 && -0.95 > sides[0].normal * sides[1].normal &&
        sides[0].normal * (sides[1].centre - start) > -1e-6 * sides[1].centre.distance(start))
      fronts.push_back({start, end, sides[0].normal});
  }
}

template <int dim>
double SlitTips<dim>::distance(const Cell &cell, const unsigned int face) const {
  const Tensor<1, dim> normal = outward_normal<dim>(cell, face);
  const Point<dim> centre = cell->face(face)->center();
  double shortest = infinity;
  for (const Front &front : fronts) {
    const Tensor<1, dim> offset = offset_from(front.start, front.end, centre);
    if (std::abs(normal * front.normal) > 0.9 &&
        std::abs(offset * front.normal) <= 0.35 * offset.norm())
      shortest = std::min(shortest, offset.norm());
  }
  return shortest;
}

template class SlitTips<2>;
template class SlitTips<3>;

} // namespace Embrittle
