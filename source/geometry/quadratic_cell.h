#pragma once

#include <deal.II/grid/manifold.h>

namespace Embrittle {

/// The shape of one cell with parabolic edges, which its descendants follow.
template <int dim>
class QuadraticCell : public dealii::ChartManifold<dim, dim, dim> {
  using Point = dealii::Point<dim>;

public:
  struct Edge {
    unsigned int first_corner, direction;
    dealii::Tensor<1, dim> bulge; ///< of its middle, from the chord
  };

  QuadraticCell(const std::array<Point, 1U << dim> &corners, std::vector<Edge> curved_edges)
      : corners(corners), curved_edges(std::move(curved_edges)) {}

  std::unique_ptr<dealii::Manifold<dim>> clone() const override {
    return std::make_unique<QuadraticCell>(corners, curved_edges);
  }

  Point push_forward(const Point &unit) const override {
    Point point;
    for (unsigned int v = 0; v < corners.size(); ++v)
      point += dealii::GeometryInfo<dim>::d_linear_shape_function(unit, v) * corners[v];
    for (const Edge &edge : curved_edges)
      point += 4 * unit[edge.direction] * edge.bulge *
               dealii::GeometryInfo<dim>::d_linear_shape_function(unit, edge.first_corner);
    return point;
  }

  /// Central differences are exact, as the map is quadratic along each direction.
  dealii::DerivativeForm<1, dim, dim> push_forward_gradient(const Point &unit) const override {
    dealii::DerivativeForm<1, dim, dim> jacobian;
    for (unsigned int e = 0; e < dim; ++e) {
      const dealii::Tensor<1, dim> half = Point::unit_vector(e) / 2;
      const auto column = push_forward(unit + half) - push_forward(unit - half);
      for (unsigned int d = 0; d < dim; ++d)
        jacobian[d][e] = column[d];
    }
    return jacobian;
  }

  Point pull_back(const Point &point) const override {
    Point unit;
    for (unsigned int d = 0; d < dim; ++d)
      unit[d] = 0.5;
    for (unsigned int iteration = 0; iteration < 50; ++iteration) {
      const dealii::Tensor<2, dim> jacobian = push_forward_gradient(unit);
      const auto step = invert(jacobian) * (point - push_forward(unit));
      unit += step;
      if (step.norm() < 1e-9)
        break;
    }
    return unit;
  }

private:
  std::array<Point, 1U << dim> corners;
  std::vector<Edge> curved_edges;
};

} // namespace Embrittle
