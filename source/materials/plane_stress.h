#pragma once

#include <embrittle/materials/energy_split.h>

namespace Embrittle {

/// Finds the out-of-plane strain that leaves no stress there, and eliminates it from the tangent.
/// `respond()` must set the stress and the tangent of `response` from `strain`. False if it fails.
///
/// That stress rises with its strain, but may have kinks. Newton's method finds the zero, and
/// bisection keeps it from cycling between pieces.
template <typename Strain, typename Response, typename Respond>
bool relax_out_of_plane(Strain &strain, const LameConstants material, Response &response,
                        const double tolerance, const Respond &respond) {
  strain[2] = -material.lambda / (material.lambda + 2 * material.mu) * (strain[0] + strain[1]);
  double scale = strain.norm(), lower = -infinity, upper = infinity;
  unsigned int iteration = 0;
  for (; iteration < 100; ++iteration) {
    respond();
    const double correction = -response.stress[2] / response.tangent[2][2];
    if (std::abs(correction) <= tolerance * scale)
      break;
    (correction > 0 ? lower : upper) = strain[2];
    strain[2] += correction;
    if (strain[2] <= lower || strain[2] >= upper)
      strain[2] = (lower + upper) / 2;
    scale = std::max(scale, 1e-3 * std::abs(strain[2]));
  }
  const Strain row = response.tangent[2];
  response.tangent -= dealii::outer_product(dealii::transpose(response.tangent)[2], row) / row[2];
  response.stress[2] = 0;
  return iteration < 100;
}

} // namespace Embrittle
