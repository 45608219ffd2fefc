#pragma once

#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/field_operator.h>

namespace Embrittle {

/// What the cells of one rank add to an operator's matrix for linear elements, in blocks that
/// couple two vertices. Hanging vertices have none, and a fixed entry has only its diagonal.
class VertexMatrix {
public:
  /// `diagonal_term`, which is condensed, is added. It and `is_fixed` are by vertex.
  template <int dim>
  VertexMatrix(const Discretization<dim> &discretization, unsigned int n_components,
               const FieldOperator<dim> &field_operator, const NodalVector &diagonal_term,
               const Mask &is_fixed);

  /// Calls `visit` with the column and the value of each entry of a row.
  template <typename Visit>
  void for_each_in_row(const std::size_t row, const Visit &visit) const {
    const std::size_t n = n_components;
    for (std::size_t b = first_block[row / n]; b < first_block[row / n + 1]; ++b)
      for (std::size_t c = 0; c < n; ++c)
        visit(columns[b] * n + c, values[(b * n + c) * n + row % n]);
  }

  /// Of the sum over all ranks, at the owned vertices. Collective.
  NodalVector diagonal() const;
  /// As diagonal(). It sets the ghosts of `field`.
  void multiply(NodalVector &field, NodalVector &product) const;

private:
  const NodeSpace &vertices;
  unsigned int n_components;
  std::vector<unsigned int> first_block, columns;
  std::vector<double> values; ///< by block, column and row

  double *block(unsigned int row, unsigned int column);
  void cut_off(const Mask &is_fixed);
};

} // namespace Embrittle
