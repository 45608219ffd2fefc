#pragma once

#include "finite_operator.h"
#include "linear_points.h"
#include "strain_measure.h"

namespace Embrittle {

/// Finite strains around any model of small ones. The model gets a logarithmic strain, in axes that
/// turn with the material, and answers with Kirchhoff's stress.
///
/// After a step of plastic flow, each point is rebased: its stretch goes into a sum, and the next
/// step measures from the shape that it has reached. So the strain adds up along any path, also in
/// shear, where one that is measured from the first shape falls behind. Within a step it is a
/// function of the displacement, which keeps the tangent symmetric. LinearPoints are the exception.
template <int dim>
class FiniteStrain : public StrainMeasure<dim> {
  using Projection = typename StrainMeasure<dim>::Projection;
  using Logarithmic = LogarithmicStrain<dim>;
  using Tensor = typename Logarithmic::Tensor;
  using Gradient = typename Logarithmic::Gradient;
  using Slopes = typename Logarithmic::Slopes;
  static constexpr int size = Logarithmic::size, n_entries = Logarithmic::n_entries;

public:
  FiniteStrain(const ProblemContext<dim> &context, Elasticity<dim> &elasticity);

  void setup() override;
  void begin_step(const NodalVector &accepted_displacement) override;
  bool is_beyond_reach() const override;
  void accept_step() override;
  void update() override;
  void follow_damage(const PointVector &degradation) override;
  MandelVector<dim> mechanical_at(std::size_t p) const override;
  void convert_stress(const PointTensors<dim> *strains, Projection projection) override;
  void add_forces(Projection projection, NodalVector &forces) override;
  std::unique_ptr<FieldOperator<dim>> make_operator(const Stiffness &stiffness,
                                                    Projection projection) override;
  void linearise(bool with_stress) override;
  void ignore_geometry(bool ignores) override;

private:
  /// What the strain is measured from. All is zero in a body that has not moved.
  struct Base {
    std::array<PointVector, n_entries> map; ///< A of LogarithmicStrain, less the identity
    PointTensors<dim> strain;               ///< the sum of the stretches that have gone into it
    PointTensors<dim> beyond_linear;        ///< the accepted strain, less the small one
  } base, base_aside;

  const std::shared_ptr<Deformation<dim>> shape;
  LinearPoints<dim> linear;
  std::vector<Logarithmic> groups;
  std::vector<NominalTangent<dim>> tangents; ///< by group
  PointTensors<dim> strain;
  PointVector restraint; ///< as in NominalTangent
  PointVector volume_ratio;
  const Stiffness *stiffness = nullptr;

  // Each `p` is the first point of a group.
  Gradient gradient_at(std::size_t p) const;
  Gradient map_at(std::size_t p) const;
  /// Sets one of the `groups` from the gradient.
  void decompose(std::size_t p);
  /// Since the point was rebased.
  Tensor strain_of_group(std::size_t p) const;
  void update_strain(std::size_t p);
  Slopes slopes_at(std::size_t p) const;
  NominalTangent<dim> material_tangent(std::size_t p) const;
  /// Adds its part to the hydrostatic stress, before that is projected, and its energy to that of
  /// the elasticity.
  void restrain_hidden_dilatation(const DilatationProjection<dim> &projection,
                                  PointVector &pressure);
  /// Where the gradient is that of the last rebase(), sets the map that it left.
  void restore_map(std::size_t p);
  void rebase(std::size_t p);
  Anisotropy<dim> conductance() const;
};

} // namespace Embrittle
