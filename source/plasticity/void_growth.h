#pragma once

#include <embrittle/base/mandel.h>
#include <embrittle/input/parameters.h>

namespace Embrittle {

/// How much more the plastic work drives a crack where tension makes voids grow. They nucleate
/// about a plastic strain (Chu and Needleman 1980), and then grow at a rate that is exponential in
/// the triaxiality (Rice and Tracey 1969).
class VoidGrowth {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(sensitivity_path, "automatic", "", Range::closed(0, 10),
                              "Once voids have nucleated, the plastic work drives a crack "
                              "exp(this * (triaxiality - 1/3)) times as much as in a tensile test. "
                              "Automatic is Rice and Tracey's 1.5, or 0 with small strains.");
    parameters.declare_number(nucleation_path, "0.3", "", Range::non_negative(),
                              "The mean plastic strain at which voids nucleate. Its standard "
                              "deviation is a third of that.");
  }

  /// None if the triaxiality does not count. `share` of the plastic work drives a crack anyway.
  static std::optional<VoidGrowth> of(const Parameters &parameters, const double share) {
    constexpr double rice_and_tracey = 1.5;
    const double sensitivity =
        share == 0
            ? 0
            : parameters.number_unless_automatic(sensitivity_path)
                  .value_or(parameters.choice("Material/Strains") == "small" ? 0 : rice_and_tracey);
    if (sensitivity == 0)
      return std::nullopt;
    return VoidGrowth{sensitivity, parameters.number(nucleation_path), share};
  }

  /// The share of the plastic work from `start` to `end` of the plastic strain that drives a crack
  /// beyond the usual one. Together they are at most all of it.
  template <int size>
  double further_share(const dealii::Tensor<1, size> &stress, const double start,
                       const double end) const {
    const double triaxiality = trace_of(stress) / 3 / (std::sqrt(1.5) * deviator_of(stress).norm());
    if (!(triaxiality > uniaxial))
      return 0;
    const double spread = nucleation_strain / 3;
    const double nucleated =
        spread > 0 ? std::erfc((nucleation_strain - (start + end) / 2) / (M_SQRT2 * spread)) / 2
                   : 1;
    return nucleated *
           (std::min(share * std::exp(sensitivity * (triaxiality - uniaxial)), 1.0) - share);
  }

  double sensitivity, nucleation_strain, share;

private:
  static constexpr double uniaxial = 1. / 3;
  static constexpr const char *sensitivity_path = "Fracture/Triaxiality sensitivity";
  static constexpr const char *nucleation_path = "Fracture/Void nucleation strain";
};

} // namespace Embrittle
