#pragma once

#include "fronts/front_integrals.h"
#include "life.h"

namespace Embrittle {

/// A point of a front, as a growth law needs it.
struct FrontTip {
  Tip tip;         ///< with the K of the way in which it would grow
  double turn = 0; ///< from the way ahead to that, in radians; 0 in 3D
  double owed = 0; ///< the growth that the cracks do not show yet, in mm
  /// K_I, and the rest of K, at the end of the largest cycle that drives it.
  double opening = 0, shear = 0;
};

/// A share of K_I. So little shear turns a crack too little to change its K by more than 2%, and
/// does not overcome the friction of faces that are pressed together.
constexpr double slight_shear = 0.2;

/// Reads K and the material along the fronts. K is split into a part that follows the loads and one
/// that stays.
template <int dim>
class FrontTips {
public:
  explicit FrontTips(const ProblemContext<dim> &context);

  /// Of the present solution, for cycles between the `levels`. It also sets the yield strength of
  /// the `state`. Collective.
  std::vector<FrontTip> read(Problems<dim> &problems, const FrontIntegrals<dim> &integrals,
                             const Life &life, double time, FlawState &state);

private:
  using Reading = typename FrontIntegrals<dim>::Reading;
  using Values = std::vector<PlacedValue<dim>>;

  const Discretization<dim> &discretization;
  Values toughness, fracture_energy, yield_strength, temperature;
  NodalVector other_displacement; ///< under the level that the step does not have

  /// For each point, K for each unit of the level, and K at level 0.
  std::vector<std::array<ModeIntensities, 2>> split(Problems<dim> &problems,
                                                    const FrontIntegrals<dim> &integrals);
  /// The least at each point; empty without `values`.
  std::vector<double> least(const FrontIntegrals<dim> &integrals, PointVector values) const;
  std::vector<double> toughnesses(const Problems<dim> &problems,
                                  const FrontIntegrals<dim> &integrals) const;
};

} // namespace Embrittle
