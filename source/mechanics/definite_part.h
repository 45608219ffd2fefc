#pragma once

#include <deal.II/base/tensor.h>

namespace Embrittle {

/// Whether Gauss's elimination of a symmetric matrix meets only pivots above `least`.
template <int size>
bool has_pivots_above(dealii::Tensor<2, size> matrix, const double least) {
  for (int k = 0; k < size; ++k) {
    if (!(matrix[k][k] > least))
      return false;
    for (int i = k + 1; i < size; ++i)
      matrix[i] -= matrix[i][k] / matrix[k][k] * matrix[k];
  }
  return true;
}

/// The symmetric part of a tangent with a positive trace, stiffened if it is not definite.
/// Conjugate gradients need that. Newton's method then converges more slowly, but to the same
/// answer.
template <int size>
dealii::Tensor<2, size> definite_part(const dealii::Tensor<2, size> &tangent) {
  dealii::Tensor<2, size> part = (tangent + dealii::transpose(tangent)) / 2;
  const double scale = dealii::trace(part);
  if (has_pivots_above(part, 1e-13 * scale))
    return part;
  const auto stiffen = [&](const double shift) {
    for (int s = 0; s < size; ++s)
      part[s][s] += shift;
  };
  double shift = 1e-7 * scale;
  for (stiffen(shift); !has_pivots_above(part, 1e-13 * scale) && std::isfinite(shift); shift *= 2)
    stiffen(shift);
  stiffen(shift); // as far above the limit as it was below
  return part;
}

} // namespace Embrittle
