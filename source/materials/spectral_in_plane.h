#pragma once

#include <embrittle/materials/energy_split.h>

#include <cmath>

namespace Embrittle {

/// Marks the library's own spectral split, since a plugin may register another under its name.
struct BuiltInSpectralSplit {};

/// DamagedSolid's response with the spectral split in 2D, free of branches and calls, so that a
/// loop over points vectorises. The tangent is the lower triangle, row by row.
struct SpectralInPlane {
  double driving_energy, energy, stress[4], tangent[10];

  /// The whole energy has the weight `whole`, and its driving part `part` on top.
  [[gnu::always_inline]] SpectralInPlane(const MandelVector<2> &strain,
                                         const LameConstants material, const double whole,
                                         const double part) {
    const auto slope = [](const double a, const double b) { // of max(x, 0) between the two
      constexpr double tiny = 1e-300;
      return (ramp(a) + ramp(b) + tiny) / (std::abs(a) + std::abs(b) + 2 * tiny);
    };
    const auto step = [](const double x) { return (x > 0 ? 0.5 : 0) + (x < 0 ? 0 : 0.5); };
    const double mean = (strain[0] + strain[1]) / 2, trace = trace_of(strain);
    const double half_difference = (strain[0] - strain[1]) / 2, shear = M_SQRT1_2 * strain[3];
    const double radius = std::sqrt(half_difference * half_difference + shear * shear);
    const double inverse = 1 / (radius + 1e-300);
    const double cosine = half_difference * inverse + (radius > 0 ? 0 : 1);
    const double sine = M_SQRT1_2 * shear * inverse;
    // The principal axes, as in PrincipalAxes.
    const double basis[4][4] = {{(1 + cosine) / 2, (1 - cosine) / 2, 0, sine},
                                {(1 - cosine) / 2, (1 + cosine) / 2, 0, -sine},
                                {0, 0, 1, 0},
                                {-sine, sine, 0, cosine}};
    const double values[3] = {mean + radius, mean - radius, strain[2]};
    const double slopes[4] = {step(values[0]), step(values[1]), step(values[2]),
                              slope(values[0], values[1])};

    const double lambda = material.lambda * (whole + part * step(trace)), mu = material.mu;
    driving_energy = material.lambda / 2 * ramp(trace) * trace;
#pragma GCC unroll 4
    for (const double value : values)
      driving_energy += mu * ramp(value) * value;
    energy = 0;
#pragma GCC unroll 4
    for (int s = 0; s < 4; ++s) {
      const double stretch = ramp(values[0]) * basis[0][s] + ramp(values[1]) * basis[1][s] +
                             ramp(values[2]) * basis[2][s];
      stress[s] = (s < 3 ? lambda * trace : 0) + 2 * mu * (whole * strain[s] + part * stretch);
      energy += stress[s] * strain[s] / 2;
#pragma GCC unroll 4
      for (int t = 0; t <= s; ++t) {
        double sum = 0;
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k)
          sum += slopes[k] * basis[k][s] * basis[k][t];
        tangent[s * (s + 1) / 2 + t] =
            (s < 3 ? lambda : 0) + 2 * mu * ((s == t ? whole : 0) + part * sum);
      }
    }
  }

private:
  static double ramp(const double x) {
    return (x + std::abs(x)) / 2;
  }
};

} // namespace Embrittle
