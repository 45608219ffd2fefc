#pragma once

#include <embrittle/geometry/specimen.h>

namespace Embrittle {

/// Lame's first constant, as it acts on the strain in the plane.
inline double in_plane_lambda(const Kinematics kinematics, const double lambda, const double mu) {
  return kinematics == Kinematics::plane_stress ? 2 * lambda * mu / (lambda + 2 * mu) : lambda;
}

/// K^2 over J, from Lame's constants.
inline double plane_modulus(const Kinematics kinematics, const double lambda, const double mu) {
  return kinematics == Kinematics::plane_stress ? mu * (3 * lambda + 2 * mu) / (lambda + mu)
                                                : 4 * mu * (lambda + mu) / (lambda + 2 * mu);
}

} // namespace Embrittle
