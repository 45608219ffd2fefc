#pragma once

#include <embrittle/discretization/node_space.h>

namespace Embrittle {

/// Chebyshev's iteration of the fourth kind (Lottes 2023), which needs no lower eigenvalue.
struct ChebyshevSmoother {
  const NodalVector &inverse_diagonal; ///< zero where a correction is not free
  std::size_t n_owned;                 ///< entries
  double largest_eigenvalue;           ///< of the scaled operator, or a little more
  unsigned int n_steps;
  NodalVector &step, &product; ///< scratch, of the full size

  /// Adds to `correction`. `apply` sets `product` from `step`. Only if `keeps_defect` is the
  /// `defect` that of the result.
  template <typename Apply>
  void operator()(NodalVector &defect, NodalVector &correction, const bool keeps_defect,
                  const Apply &apply) const {
    const double *scale = inverse_diagonal.data(), *change = product.data();
    double *rest = defect.data(), *last = step.data(), *sum = correction.data();
    const auto take_step = [&](const unsigned int k, const auto is_first) {
      const double keep = (2. * k - 1) / (2. * k + 3);
      const double gain = (8. * k + 4) / (2. * k + 3) / largest_eigenvalue;
#pragma omp simd
      for (std::size_t i = 0; i < n_owned; ++i) {
        if constexpr (!is_first)
          rest[i] -= change[i];
        last[i] = (is_first ? 0 : keep * last[i]) + gain * scale[i] * rest[i];
        sum[i] += last[i];
      }
    };
    take_step(0, std::true_type());
    for (unsigned int k = 1; k < n_steps; ++k) {
      apply();
      take_step(k, std::false_type());
    }
    if (!keeps_defect)
      return;
    apply();
#pragma omp simd
    for (std::size_t i = 0; i < n_owned; ++i)
      rest[i] = (rest[i] - change[i]) * (scale[i] > 0 ? 1 : 0);
  }
};

} // namespace Embrittle
