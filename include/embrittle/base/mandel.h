#pragma once

#include <deal.II/base/tensor.h>

#include <array>

namespace Embrittle {

/// The size of a MandelVector.
template <int dim>
constexpr int n_strain_components = dim == 2 ? 4 : 6;

/// A symmetric tensor in Mandel's notation: xx, yy, zz, then sqrt(2) times xy, and in 3D of yz and
/// xz. A double contraction is then a dot product. 2D keeps zz, the out-of-plane or hoop component.
template <int dim>
using MandelVector = dealii::Tensor<1, n_strain_components<dim>>;

/// A linear map of one MandelVector to another, such as a stiffness.
template <int dim>
using MandelMatrix = dealii::Tensor<2, n_strain_components<dim>>;

/// The row and the column of the full tensor, for each entry of a MandelVector.
constexpr std::array<std::array<int, 2>, 6> mandel_indices = {
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}}};

/// xx + yy + zz of a MandelVector, also in 2D. Not collective.
template <int size>
double trace_of(const dealii::Tensor<1, size> &tensor) {
  return tensor[0] + tensor[1] + tensor[2];
}

/// The tensor less a third of its trace along each axis.
template <int size>
dealii::Tensor<1, size> deviator_of(dealii::Tensor<1, size> tensor) {
  const double mean = trace_of(tensor) / 3;
  for (int s = 0; s < 3; ++s)
    tensor[s] -= mean;
  return tensor;
}

} // namespace Embrittle
