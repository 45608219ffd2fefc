#pragma once

// What a Gauss point near a front adds to each mode of K. All tensors are in the frame of the tip:
// ahead, across the crack, and along the front. `radius` is a share of the ring's.

#include <deal.II/base/tensor.h>

namespace Embrittle {

/// The slope of the weight of an interaction integral.
inline double interaction_slope(const double radius) {
  constexpr double inner = 0.2; // nearer to the tip, its cells show
  return radius > inner ? -std::pow(std::sin(M_PI * (radius - inner) / (1 - inner)), 2) : 0;
}

/// The integrands of the interaction integrals with Williams' fields of modes I and II (Yau, Wang
/// and Corten 1980), but for a common factor. `lambda` is that in the plane.
inline std::array<double, 2> interaction_densities(const dealii::Tensor<2, 2> &stress,
                                                   const dealii::Tensor<2, 2> &gradient,
                                                   const double radius, const double angle,
                                                   const double lambda, const double mu) {
  using Vector = dealii::Tensor<1, 2>;
  const double kappa = (lambda + 3 * mu) / (lambda + mu);
  const double c = std::cos(angle), s = std::sin(angle), ch = std::cos(angle / 2),
               sh = std::sin(angle / 2);
  const Vector outwards({c, s}), around({-s, c});
  // The angular parts of the displacements, and their derivatives.
  const std::array<std::array<Vector, 2>, 2> shapes = {
      {{Vector({ch * (kappa - c), sh * (kappa - c)}),
        Vector({ch * s - sh * (kappa - c) / 2, sh * s + ch * (kappa - c) / 2})},
       {Vector({sh * (kappa + 2 + c), -ch * (kappa - 2 + c)}),
        Vector({ch * (kappa + 2 + c) / 2 - sh * s, sh * (kappa - 2 + c) / 2 + ch * s})}}};
  const auto along_x = [](const dealii::Tensor<2, 2> &of) { return Vector({of[0][0], of[1][0]}); };
  std::array<double, 2> densities{};
  for (const unsigned int mode : {0, 1}) {
    const auto slope =
        (outer_product(shapes[mode][0] / 2, outwards) + outer_product(shapes[mode][1], around)) /
        (mu * std::sqrt(radius));
    const Vector traction =
        mu * (slope + transpose(slope)) * outwards + lambda * trace(slope) * outwards;
    densities[mode] = interaction_slope(radius) *
                      (along_x(slope) * (stress * outwards) + along_x(gradient) * traction -
                       scalar_product(stress, slope) * c);
  }
  return densities;
}

/// The same for mode III, with the same factor but for E' / (2 mu). `shear` has the stresses along
/// the front, and `slope` is that of the displacement along it, taken ahead.
inline double tearing_density(const dealii::Tensor<1, 2> &shear, const double slope,
                              const double radius, const double angle, const double mu) {
  const dealii::Tensor<1, 2> outwards({std::cos(angle), std::sin(angle)});
  const dealii::Tensor<1, 2> gradient =
      2 / (mu * std::sqrt(radius)) *
      dealii::Tensor<1, 2>({-std::sin(angle / 2), std::cos(angle / 2)});
  return interaction_slope(radius) *
         (gradient[0] * (shear * outwards) + slope * mu * (gradient * outwards) -
          (shear * gradient) * outwards[0]);
}

} // namespace Embrittle
