#pragma once

#include <embrittle/problems/elasticity.h>

#include "discretization/dilatation.h"
#include "discretization/tensor_fields.h"

namespace Embrittle {

/// The kinematics of an Elasticity: from its displacement to the strain at the points, and from the
/// stress of that strain back to the forces at the nodes. Call all functions on all ranks.
template <int dim>
class StrainMeasure {
public:
  /// Null where nothing can lock.
  using Projection = const DilatationProjection<dim> *;

  StrainMeasure(Elasticity<dim> &elasticity, const Discretization<dim> &discretization)
      : elasticity(elasticity), discretization(discretization) {}
  StrainMeasure(const StrainMeasure &) = delete;
  StrainMeasure &operator=(const StrainMeasure &) = delete;
  virtual ~StrainMeasure() = default;

  /// Call whenever the mesh has changed.
  virtual void setup() {
    const std::size_t n = discretization.n_points();
    hoop_strain.assign(n, 0);
    inverse_radius.resize(discretization.specimen.kinematics == Kinematics::axisymmetric ? n : 0);
    for (std::size_t p = 0; p < inverse_radius.size(); ++p)
      inverse_radius[p] = 1 / discretization.points[p][0];
  }

  /// Call update() after it.
  virtual void begin_step(const NodalVector & /*accepted_displacement*/) {}
  /// With the energies of an iterate: whether it is too far from the last step for its strain to
  /// hold.
  virtual bool is_beyond_reach() const { return false; }
  virtual void accept_step() {}

  /// Call whenever the displacement has changed.
  virtual void update() { differentiate(elasticity.displacement); }
  /// Call before each Newton step.
  virtual void follow_damage(const PointVector & /*degradation*/) {}

  /// The strain less any eigenstrain. Not collective.
  virtual MandelVector<dim> mechanical_at(std::size_t p) const = 0;

  /// Call when the elasticity has the stress that answers the `strains`, and before any use of it.
  /// Those are null without solid models.
  virtual void convert_stress(const PointTensors<dim> * /*strains*/, Projection /*projection*/) {}
  /// Adds the nodal forces that the stress answers, without condensing them.
  virtual void add_forces(Projection projection, NodalVector &forces) = 0;

  /// The derivative of those forces. It keeps references to its arguments.
  virtual std::unique_ptr<FieldOperator<dim>> make_operator(const Stiffness &stiffness,
                                                            Projection projection) = 0;
  /// Call whenever that stiffness has changed. The stress stiffens the body only `with_stress`.
  virtual void linearise(bool /*with_stress*/) {}

  /// While this is set, the strain is the small one.
  virtual void ignore_geometry(bool /*ignores*/) {}

  /// The small strain, for loops that vectorise, and so must not branch.
  template <bool less_eigenstrain>
  MandelVector<dim> linear_at(const std::size_t p) const {
    const auto &gradient = elasticity.gradient;
    MandelVector<dim> strain;
    strain[2] = hoop_strain[p];
    for (int d = 0; d < dim; ++d)
      strain[d] = gradient[d][d][p];
    for (int s = 3; s < n_strain_components<dim>; ++s) {
      const auto [i, j] = mandel_indices[s];
      strain[s] = M_SQRT1_2 * (gradient[i][j][p] + gradient[j][i][p]);
    }
    return less_eigenstrain ? without_eigenstrain(strain, p) : strain;
  }

protected:
  Elasticity<dim> &elasticity;
  const Discretization<dim> &discretization;
  PointVector inverse_radius; ///< empty unless the case is axisymmetric
  PointVector hoop_strain;

  void differentiate(const NodalVector &displacement) {
    for (unsigned int c = 0; c < dim; ++c)
      discretization.evaluate(displacement, dim, c,
                              c == 0 && !inverse_radius.empty() ? &hoop_strain : nullptr,
                              &elasticity.gradient[c]);
    for (std::size_t p = 0; p < inverse_radius.size(); ++p)
      hoop_strain[p] *= inverse_radius[p];
  }

  MandelVector<dim> without_eigenstrain(MandelVector<dim> strain, const std::size_t p) const {
    strain -= tensor_at(elasticity.eigenstrain, p);
    strain[2] *= discretization.specimen.kinematics == Kinematics::plane_stress ? 0 : 1;
    return strain;
  }
};

} // namespace Embrittle
