#pragma once

#include <embrittle/base/mandel.h>

#include <deal.II/base/symmetric_tensor.h>

namespace Embrittle {

/// The eigenvalues of a symmetric tensor, and the orthonormal Mandel basis of its principal axes.
template <int dim>
struct PrincipalAxes {
  /// In 3D, the largest first. In 2D, the larger and the smaller in the plane, and then zz.
  std::array<double, 3> values{};
  /// Entry s is the symmetric product of the two axes mandel_indices[s].
  std::array<MandelVector<dim>, n_strain_components<dim>> basis;

  /// Where values are equal, it picks any axes that fit. Not collective.
  explicit PrincipalAxes(const MandelVector<dim> &tensor) {
    if constexpr (dim == 2) {
      const double half_difference = (tensor[0] - tensor[1]) / 2;
      const double shear = M_SQRT1_2 * tensor[3];
      const double radius = std::sqrt(half_difference * half_difference + shear * shear);
      const double cosine = radius > 0 ? half_difference / radius : 1; // of twice the angle
      const double sine = radius > 0 ? M_SQRT1_2 * shear / radius : 0; // over sqrt(2)
      const double mean = (tensor[0] + tensor[1]) / 2;
      values = {mean + radius, mean - radius, tensor[2]};
      basis[0][0] = basis[1][1] = (1 + cosine) / 2;
      basis[0][1] = basis[1][0] = (1 - cosine) / 2;
      basis[0][3] = basis[3][1] = sine;
      basis[1][3] = basis[3][0] = -sine;
      basis[2][2] = 1;
      basis[3][3] = cosine;
    } else {
      dealii::SymmetricTensor<2, 3> full;
      for (int s = 0; s < 6; ++s)
        full[mandel_indices[s][0]][mandel_indices[s][1]] = tensor[s] * (s < 3 ? 1 : M_SQRT1_2);
      const auto axes = dealii::eigenvectors(full);
      values = {axes[0].first, axes[1].first, axes[2].first};
      for (int s = 0; s < 6; ++s)
        for (int t = 0; t < 6; ++t) {
          const auto &a = axes[mandel_indices[s][0]].second;
          const auto &b = axes[mandel_indices[s][1]].second;
          const auto [i, j] = mandel_indices[t];
          basis[s][t] =
              (a[i] * b[j] + a[j] * b[i]) / 2 * (s < 3 ? 1 : M_SQRT2) * (t < 3 ? 1 : M_SQRT2);
        }
    }
  }
};

} // namespace Embrittle
