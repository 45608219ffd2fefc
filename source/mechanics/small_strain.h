#pragma once

#include "discretization/stress_forces.h"
#include "strain_measure.h"

namespace Embrittle {

/// The strain is the symmetric gradient, and equilibrium holds in the undeformed body.
template <int dim>
class SmallStrain : public StrainMeasure<dim> {
  using Projection = typename StrainMeasure<dim>::Projection;

public:
  using StrainMeasure<dim>::StrainMeasure;

  MandelVector<dim> mechanical_at(const std::size_t p) const override {
    return this->elasticity.has_eigenstrain ? this->template linear_at<true>(p)
                                            : this->template linear_at<false>(p);
  }

  void add_forces(const Projection projection, NodalVector &forces) override {
    const Elasticity<dim> &elasticity = this->elasticity;
    add_forces_of_stress<dim>(
        this->discretization, elasticity.stress,
        projection != nullptr ? projection->shifts(elasticity.hydrostatic_stress()) : PointVector(),
        flux, forces);
  }

  std::unique_ptr<FieldOperator<dim>> make_operator(const Stiffness &stiffness,
                                                    const Projection projection) override {
    return projection != nullptr
               ? make_projected_operator(this->discretization, stiffness, this->inverse_radius,
                                         *projection)
               : make_elastic_operator(this->discretization, stiffness, this->inverse_radius);
  }

private:
  typename Discretization<dim>::Gradient flux;
};

} // namespace Embrittle
