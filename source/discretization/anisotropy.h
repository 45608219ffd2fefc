#pragma once

#include <embrittle/discretization/field_operator.h>

namespace Embrittle {

/// A symmetric and definite matrix at each point, by which a conductivity is multiplied.
template <int dim>
struct Anisotropy {
  std::array<typename Discretization<dim>::Gradient, dim> entries; ///< empty for the identity

  bool is_isotropic() const { return entries[0][0].empty(); }

  dealii::Tensor<2, dim> at(const std::size_t point) const {
    dealii::Tensor<2, dim> matrix;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        matrix[i][j] = !is_isotropic() ? entries[i][j][point] : i == j ? 1 : 0;
    return matrix;
  }

  /// From a matrix for each of `n` points.
  template <typename MatrixAt>
  static Anisotropy from(const std::size_t n, const MatrixAt &matrix_at) {
    Anisotropy result;
    for (auto &row : result.entries)
      row.fill(PointVector(n));
    for (std::size_t p = 0; p < n; ++p) {
      const dealii::Tensor<2, dim> matrix = matrix_at(p);
      for (int e = 0; e < dim * dim; ++e)
        result.entries[e / dim][e % dim][p] = matrix[e / dim][e % dim];
    }
    return result;
  }
};

/// As make_scalar_operator() without a reaction, while the `anisotropy` is not empty.
template <int dim>
std::unique_ptr<FieldOperator<dim>>
make_anisotropic_operator(const Discretization<dim> &discretization,
                          const PointVector &conductivity, const Anisotropy<dim> &anisotropy);

} // namespace Embrittle
