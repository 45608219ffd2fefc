#pragma once

#include <embrittle/discretization/places.h>
#include <embrittle/problems/problems.h>

#include "materials/plane_modulus.h"

namespace Embrittle {

/// The material just ahead of the first tip. All functions are collective.
template <int dim>
class TipMaterial {
public:
  TipMaterial(const Problems<dim> &problems, const Ligament<dim> &ligament)
      : discretization(problems.discretization),
        found(locate(discretization, ligament.tip + 1e-3 * ligament.length * ligament.direction,
                     "Geometry/Model")),
        lambda(value_of(problems.elasticity().lambda)), mu(value_of(problems.elasticity().mu)) {}

  double value_of(const PointVector &values) const {
    return dealii::Utilities::MPI::sum(found ? values[discretization.point_index(found->cell, 0)]
                                             : 0,
                                       discretization.communicator);
  }

  double young_modulus() const {
    return Embrittle::plane_modulus(Kinematics::plane_stress, lambda, mu);
  }

  /// K^2 over J.
  double plane_modulus() const {
    return Embrittle::plane_modulus(discretization.specimen.kinematics, lambda, mu);
  }

private:
  const Discretization<dim> &discretization;
  std::optional<CellPoint<dim>> found;
  double lambda, mu;
};

/// The value just ahead of the first tip, or the least if the specimen has none. Collective.
template <int dim>
double at_tip_or_least(const Problems<dim> &problems, const PointVector &values) {
  const auto ligament = problems.specimen.geometry().ligament();
  return ligament ? TipMaterial<dim>(problems, *ligament).value_of(values)
                  : range_of(values, problems.specimen.communicator).first;
}

} // namespace Embrittle
