#pragma once

#include <embrittle/discretization/state.h>

#include <deal.II/lac/full_matrix.h>

namespace Embrittle {

/// Moves the values of one field between a cell and its children.
template <int dim>
class CellTransfer {
public:
  using Kind = typename State<dim>::Kind;
  static constexpr unsigned int n_children = 1U << dim;

  static const CellTransfer &of_degree(unsigned int degree);

  void refine(Kind kind, unsigned int child, const double *parent, double *result) const;
  void coarsen(Kind kind, const std::array<const double *, n_children> &children,
               double *result) const;

private:
  struct Matrices {
    std::array<dealii::FullMatrix<double>, n_children> interpolation, projection;
  };

  unsigned int degree, n;
  Matrices on_nodes, on_points;
  std::vector<double> node_weights;

  explicit CellTransfer(unsigned int degree);
  void keep_sign(double *values, double lowest) const;
};

} // namespace Embrittle
