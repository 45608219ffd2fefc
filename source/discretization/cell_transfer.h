#pragma once

#include <embrittle/discretization/state.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/lac/full_matrix.h>

namespace Embrittle {

/// Moves the values of one field between a cell and its children.
template <int dim>
class CellTransfer {
public:
  using Kind = typename State<dim>::Kind;
  static constexpr unsigned int n_children = 1U << dim;

  static const CellTransfer &of_degree(unsigned int degree);

  struct Parent {
    typename dealii::Triangulation<dim>::cell_iterator cell;
    bool is_axisymmetric;
  };

  void refine(Kind kind, const Parent &shape, unsigned int child, const double *parent,
              double *result) const;
  void coarsen(Kind kind, const Parent &shape,
               const std::array<const double *, n_children> &children, double *result) const;

private:
  struct Matrices {
    std::array<dealii::FullMatrix<double>, n_children> interpolation, projection;
  };

  unsigned int degree, n;
  Matrices on_nodes, on_points;
  dealii::Quadrature<dim> gauss;
  dealii::FullMatrix<double> weighted_shapes; ///< by Gauss point and node

  explicit CellTransfer(unsigned int degree);
  void keep_bounds(const Parent &shape, double *values, std::pair<double, double> range,
                   double ceiling) const;
};

} // namespace Embrittle
