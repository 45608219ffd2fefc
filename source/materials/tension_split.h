#pragma once

#include <embrittle/materials/energy_split.h>

namespace Embrittle {

/// The share of its energy with which a stress drives a crack, from its trace and the square of its
/// norm. It is 1 while the mean stress is tensile, and falls smoothly to 0 at the triaxiality of
/// uniaxial compression, -1/3. Every stress without a tensile principal value is beyond that.
inline double tension_share(const double trace, const double square) {
  const double pressure = (std::abs(trace) - trace) / 2;
  const double mises_square = 1.5 * square - 0.5 * trace * trace;
  const double rest = 1 - pressure * pressure / (std::abs(mises_square) + 1e-100);
  const double share = (rest + std::abs(rest)) / 2; // no branch, so that loops vectorise
  return share * share;
}

template <int size>
double tension_share(const dealii::Tensor<1, size> &stress) {
  return tension_share(trace_of(stress), stress.norm_square());
}

/// The whole energy, times that share. So it is the energy that damage releases wherever a crack
/// opens, which keeps both the toughness and the strength. It is no potential: the whole stress is
/// degraded, and CrackClosure bears the compression.
template <int dim>
class TensionSplit : public EnergySplit<dim> {
public:
  explicit TensionSplit(const Parameters & /*parameters*/) {}

  void driving_part(const MandelVector<dim> &strain, const LameConstants material,
                    bool /*with_tangent*/, ElasticResponse<dim> &part) const override {
    isotropic_response(strain, material, false, part);
    part.energy *= tension_share(part.stress);
  }
};

} // namespace Embrittle
