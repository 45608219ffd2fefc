#include "front_tips.h"

#include <embrittle/discretization/places.h>

namespace Embrittle {
namespace {
/// That of the largest hoop stress (Erdogan and Sih 1963).
double kink_angle(const double opening, const double sliding) {
  return sliding == 0 ? 0
                      : 2 * std::atan((opening - std::hypot(opening, 2 * M_SQRT2 * sliding)) /
                                      (4 * sliding));
}

/// The product of K with this is the K that drives the crack, and is linear in the loads.
template <int dim>
ModeIntensities driving_weights(const ModeIntensities &k) {
  if (std::hypot(k[1], k[2]) <= -slight_shear * k[0]) // it is shut, and sticks
    return ModeIntensities({1, 0, 0});
  // Faces that are pressed together bear the pressure, and at worst none of the shear.
  const ModeIntensities open({std::max(k[0], 0.0), k[1], k[2]});
  if (dim == 3) // a front that cannot turn takes all its energy
    return open / open.norm();
  const double angle = kink_angle(open[0], open[1]), cosine = std::cos(angle / 2);
  return ModeIntensities({k[0] > 0 ? std::pow(cosine, 3) : 0, -1.5 * cosine * std::sin(angle), 0});
}

/// J is a square, so its root is poor near 0. The weaker of two loads thus takes its K from their
/// `product`, which is that of the two K.
ModeIntensities beside(const ModeIntensities &strong, const ModeIntensities &strong_modes,
                       const ModeIntensities &weak_modes, const double product) {
  if (strong.norm() == 0)
    return {};
  const ModeIntensities guess = strong.norm() / strong_modes.norm() * weak_modes;
  return guess + (product - guess * strong) / strong.norm_square() * strong;
}
} // namespace

template <int dim>
FrontTips<dim>::FrontTips(const ProblemContext<dim> &context)
    : discretization(context.discretization) {
  const Specimen<dim> &specimen = discretization.specimen;
  toughness = specimen.values_by_region("Material/Toughness");
  if (toughness.empty())
    fracture_energy = specimen.values_by_region("Material/Fracture energy");
  yield_strength = specimen.values_by_region("Material/Yield strength");
  temperature = specimen.values_by_region("Temperature");
  context.state.add_iterate(State<dim>::Kind::nodal, other_displacement, dim);
}

template <int dim>
std::vector<std::array<ModeIntensities, 2>>
FrontTips<dim>::split(Problems<dim> &problems, const FrontIntegrals<dim> &integrals) {
  Elasticity<dim> &elasticity = problems.elasticity();
  const double level = elasticity.load_factor();
  const std::vector<Reading> own = integrals.read();
  std::vector<std::array<ModeIntensities, 2>> parts;
  if (!elasticity.has_eigenstrain && level != 0) {
    for (const Reading &reading : own)
      parts.push_back({reading.intensities() / level, {}});
    return parts;
  }
  const auto read_at = [&](const double other_level, NodalVector &displacement) {
    std::vector<Reading> readings;
    elasticity.read_under_load_factor(other_level, problems.phase_field().degradation, displacement,
                                      [&] { readings = integrals.read(); });
    return readings;
  };
  // Three levels give the parabola of J. The third solution follows from the other two.
  const double loaded_level = level != 0 ? level : 1;
  const std::vector<Reading> other = read_at(level != 0 ? 0 : 1, other_displacement);
  const std::vector<Reading> &loaded = level != 0 ? own : other,
                             &unloaded = level != 0 ? other : own;
  NodalVector reversed = level != 0 ? other_displacement : elasticity.displacement;
  const NodalVector &under_load = level != 0 ? elasticity.displacement : other_displacement;
  for (std::size_t i = 0; i < reversed.size(); ++i)
    reversed[i] = 2 * reversed[i] - under_load[i];
  const std::vector<Reading> opposite = read_at(-loaded_level, reversed);
  for (std::size_t i = 0; i < own.size(); ++i) {
    const Reading &staying = unloaded[i];
    const Reading cycling = {(loaded[i].square + opposite[i].square) / 2 - staying.square,
                             loaded[i].modes - staying.modes};
    const double product = (loaded[i].square - opposite[i].square) / 4;
    if (cycling.square >= staying.square)
      parts.push_back({cycling.intensities(),
                       beside(cycling.intensities(), cycling.modes, staying.modes, product)});
    else
      parts.push_back({beside(staying.intensities(), staying.modes, cycling.modes, product),
                       staying.intensities()});
    parts.back()[0] /= loaded_level;
  }
  return parts;
}

template <int dim>
std::vector<double> FrontTips<dim>::least(const FrontIntegrals<dim> &integrals,
                                          PointVector values) const {
  std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
  values = integrals.largest(values);
  std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
  return values;
}

template <int dim>
std::vector<double> FrontTips<dim>::toughnesses(const Problems<dim> &problems,
                                                const FrontIntegrals<dim> &integrals) const {
  if (toughness.empty() && fracture_energy.empty())
    return std::vector<double>(integrals.plane_moduli.size(), infinity);
  PointVector squares =
      values_at_points(discretization, toughness.empty() ? fracture_energy : toughness);
  for (std::size_t p = 0; p < squares.size(); ++p)
    squares[p] *= (toughness.empty() ? 1 : squares[p]) * problems.diffusion().toughness_factor[p];
  std::vector<double> result = least(integrals, squares);
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = std::sqrt(result[i] * (toughness.empty() ? integrals.plane_moduli[i] / 1000 : 1));
  return result;
}

template <int dim>
std::vector<FrontTip> FrontTips<dim>::read(Problems<dim> &problems,
                                           const FrontIntegrals<dim> &integrals, const Life &life,
                                           const double time, FlawState &state) {
  Fields<dim> &fields = problems.fields();
  const auto parts = split(problems, integrals);
  const std::vector<double> critical = toughnesses(problems, integrals);
  const std::vector<double> hydrogen = integrals.largest(fields["concentration"].at_points());
  const std::vector<double> kelvins = integrals.means(
      fields.has("temperature") ? fields["temperature"].at_points()
                                : values_at_points(discretization, temperature, time));
  if (!yield_strength.empty()) {
    const std::vector<double> strengths =
        least(integrals, values_at_points(discretization, yield_strength));
    state.yield_strength = *std::min_element(strengths.begin(), strengths.end());
  }
  const Life::Levels levels = life.all_levels();
  std::vector<FrontTip> tips;
  for (const auto &[unit, staying] : parts) {
    // The end of the largest cycle that drives the crack harder sets its way.
    const ModeIntensities at_peak = staying + levels[0] * unit,
                          at_valley = staying + levels[1] * unit;
    const ModeIntensities &k =
        at_peak * driving_weights<dim>(at_peak) >= at_valley * driving_weights<dim>(at_valley)
            ? at_peak
            : at_valley;
    const ModeIntensities weights = driving_weights<dim>(k);
    const std::size_t i = tips.size();
    tips.push_back({{{unit * weights, staying * weights},
                     life.toughness(critical[i]),
                     std::max(hydrogen[i], 0.0),
                     kelvins[i]},
                    dim == 2 && k * weights > 0 ? kink_angle(std::max(k[0], 0.0), k[1]) : 0,
                    0,
                    k[0],
                    std::hypot(k[1], k[2])});
  }
  return tips;
}

template class FrontTips<2>;
template class FrontTips<3>;

} // namespace Embrittle
