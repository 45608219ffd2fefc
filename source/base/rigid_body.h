#pragma once

#include <deal.II/base/tensor.h>

namespace Embrittle {

template <int dim>
constexpr unsigned int n_rigid_body_modes = dim == 2 ? 3 : 6;

/// The translations, then the rotations about z, x and y, at `arm` from the centre of rotation.
template <int dim>
dealii::Tensor<1, dim> rigid_body_motion(const unsigned int mode,
                                         const dealii::Tensor<1, dim> &arm) {
  dealii::Tensor<1, dim> motion;
  if (mode < dim) {
    motion[mode] = 1;
  } else {
    const unsigned int from = mode - dim;
    const unsigned int to = (from + 1) % dim;
    motion[from] = -arm[to];
    motion[to] = arm[from];
  }
  return motion;
}

} // namespace Embrittle
