#pragma once

#include <embrittle/materials/damaged_solid.h>
#include <embrittle/problems/load_gauge.h>
#include <embrittle/problems/problem.h>

namespace Embrittle {

/// Quasi-static equilibrium of the damaged solid.
template <int dim>
class Elasticity : public Problem<dim> {
public:
  static void declare_parameters(Parameters &parameters);
  explicit Elasticity(const ProblemContext<dim> &context);

  bool is_active() const override { return !supports.is_empty() || !forces.is_empty(); }
  void setup() override;
  void check() const override;
  void begin_step(double time, double step) override;
  void accept_step() override { accepted_displacement = displacement; }
  void reject_step() override { displacement = accepted_displacement; }

  /// One Newton step, whose linear solve cuts the error by `reduction`. Returns the size of the
  /// step relative to the displacement, in the energy norm.
  virtual double improve(const PointVector &degradation, double reduction);
  /// Newton steps until the relative error is below `tolerance`.
  void solve(const PointVector &degradation, double tolerance);

  /// Of the last solve().
  double force() const { return gauge.force(residual); }
  double mean_displacement() const { return gauge.mean(displacement); }
  /// The force that the body would carry without damage. Changes no result.
  double undamaged_force(const PointVector &degradation);
  const AppliedForces<dim> &applied_forces() const { return forces; }
  bool has_external_force() const { return !forces.is_zero; }

  PointVector hydrostatic_stress() const;
  /// An energy so small that rounding errors in a rigid motion could explain it.
  double rounding_energy() const;

  NodalVector displacement;
  /// @name At the quadrature points
  /// @{
  std::array<PointVector, n_strain_components<dim>> stress; ///< in Mandel's notation
  /// The derivative of component i along j is gradient[i][j].
  std::array<typename Discretization<dim>::Gradient, dim> gradient;
  PointVector driving_energy; ///< undamaged
  PointVector energy_density;
  PointVector lambda, mu;
  /// @}
  double elastic_energy = 0;

private:
  const std::vector<PlacedValue<dim>> young_modulus, poisson_ratio;
  const DamagedSolid<dim> solid;
  Supports<dim> supports;
  AppliedForces<dim> forces;
  LoadGauge<dim> gauge;
  NodalVector accepted_displacement, residual, correction;
  Stiffness stiffness;
  double largest_mu = 0;
  PointVector inverse_radius, hoop_strain, hoop_source;
  typename Discretization<dim>::Gradient flux;

  void update_strain();
  MandelVector<dim> strain_at(std::size_t point) const;
  void update_stress(const PointVector &degradation, bool with_tangent);
  void update_linear_stress(const PointVector &degradation);
  void update_residual();
  double newton_step(const PointVector &degradation, double reduction, double tolerance);
};

} // namespace Embrittle
