#pragma once

#include <embrittle/materials/embrittlement_law.h>
#include <embrittle/problems/stress_projection.h>

namespace Embrittle {

/// Stress-driven diffusion of hydrogen.
///
/// The unknown is the activity a = C exp(-s), with s = V_H sigma_H / RT. The flux is then
/// -D exp(s) grad a: the system is symmetric, and holds the equilibrium exactly. Storage is lumped
/// at the nodes, which keeps fronts from undershooting.
template <int dim>
class Diffusion : public Problem<dim> {
public:
  static void declare_parameters(Parameters &parameters);
  explicit Diffusion(const ProblemContext<dim> &context);

  bool is_active() const override { return has_hydrogen; }
  void setup() override;
  void check() const override;
  void initialise() override;
  void begin_step(double time, double step) override;
  void accept_step() override;
  void reject_step() override;

  /// Moves the hydrogen to the end of the step, with a linear solve that cuts the error by
  /// `reduction`, but not below `tolerance` relative to the solution.
  virtual void solve(const PointVector &hydrostatic_stress, double reduction, double tolerance);

  /// How far the step departed from the trend of the one before, relative to all change so far.
  double time_error() const;
  CellNodeVector coverage() const;
  /// The area through which hydrogen enters or leaves.
  double exposed_area() const;
  double current_step() const { return step; }

  NodalVector activity;
  CellNodeVector concentration;
  PointVector toughness_factor;
  double smallest_diffusivity = infinity;

protected:
  /// For subclasses: hydrogen made per volume and time, in wt ppm / s.
  virtual double source(const dealii::Point<dim> & /*point*/, double /*time*/) const { return 0; }

  /// A subclass with a source sets this in its constructor, by activate().
  void activate(const ProblemContext<dim> &context);

private:
  bool has_hydrogen = false;
  std::vector<PlacedValue<dim>> initial_concentration, inflows, diffusivity_by_region;
  PrescribedValues<dim> prescribed;
  const SurfaceIntegrator<dim> surface;
  std::unique_ptr<EmbrittlementLaw> law;
  std::optional<StressProjection<dim>> smoothed_stress;
  double stress_coefficient = 0; ///< V_H / RT
  double half_coverage = 1;      ///< the concentration at which the coverage is 1/2

  double step = 0, last_step = 0;
  double total_change = 0; ///< the sum over accepted steps of the integral of |change|
  NodalVector accepted_activity;
  CellNodeVector accepted_concentration, older_concentration;

  /// A step solves (C - carried) / effective_step + div J = 0.
  CellNodeVector carried;
  double effective_step = 0;
  NodalVector prescribed_values, supply, enrichment, residual, correction;
  PointVector diffusivity, conductivity;

  void choose_time_scheme();
  void update_supply(double time);
  void update_residual();
  double coverage(double lattice_concentration) const;
  void update_toughness();
  /// The integral of |concentration - accepted - trend (accepted - older)|.
  double departure(double trend) const;
};

} // namespace Embrittle
