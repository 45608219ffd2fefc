#pragma once

#include <embrittle/hydrogen/embrittlement.h>
#include <embrittle/hydrogen/environment.h>
#include <embrittle/hydrogen/lattice.h>
#include <embrittle/problems/stress_projection.h>

namespace Embrittle {

/// Stress-driven diffusion of hydrogen, with traps.
///
/// The unknown is the activity a = C exp(-s) / S, with s = V_H sigma_H / RT and the solubility S.
/// The flux is then -D S exp(s) grad a: the system is symmetric, holds the equilibrium exactly, and
/// lets C jump between materials. Storage is lumped at the nodes, which keeps fronts from
/// undershooting.
template <int dim>
class Diffusion : public Problem<dim> {
public:
  /// The hydrogen that enters through a place.
  struct Meter {
    std::optional<Place<dim>> place; ///< none for all that enters, cracks and sources included
    double rate = 0, total = 0;
    double last_gain = 0; ///< in the last accepted step
  };

  static void declare_parameters(Parameters &parameters);
  explicit Diffusion(const ProblemContext<dim> &context);

  bool is_active() const override { return lattice.has_value(); }
  void setup() override;
  void check() const override { environment.check(); }
  void initialise() override;
  void begin_step(double time, double step) override;
  void accept_step() override;
  void reject_step() override;

  /// Turns transport on, in a case that has no hydrogen of its own. A subclass with a source()
  /// calls this in its constructor.
  void activate(const ProblemContext<dim> &context);
  /// Sets what is made beside source(), in wt ppm / s, until the next begin_step(). `largest` is
  /// about the most that it gets in the run. Collective.
  void set_extra_source(const PointVector &rates, double largest);

  void follow_cracks(const NodalVector &phase_field) { environment.follow_cracks(phase_field); }

  /// Moves the hydrogen to the end of the step, with solves that cut the error by `reduction`, but
  /// not below `tolerance` relative to the solution.
  virtual void solve(const PointVector &hydrostatic_stress, double reduction, double tolerance);

  /// How far the step departed from the trend of the one before, relative to all change since the
  /// loads last jumped.
  double time_error() const;
  /// After solve(): the relative change of the toughness in the step, and its error in time.
  std::array<PointVector, 2> toughness_trend();
  /// Of the slowest front, which traps hold back.
  double effective_diffusivity() const;
  /// By how much traps slow the slowest front.
  double retardation() const;
  bool has_wet_cracks() const { return is_active() && environment.has_wet_cracks(); }
  double exposed_area() const { return environment.exposed_area(); }
  /// For each of the boundary faces, whether it has a condition.
  const std::vector<bool> &exposure() const { return environment.exposure(); }
  /// In the lattice.
  const std::vector<double> &cell_diffusivities() const { return lattice->diffusivities; }
  double current_step() const { return step; }

  /// In the lattice.
  const CellNodeVector &concentration() const { return stores.lattice().amount; }
  CellNodeVector coverage() const;
  /// For each cell, the concentration that the highest activity would give it without stress.
  std::vector<double> concentration_scales() const;

  const Expression temperature_schedule; ///< the first entry of "Temperature"
  double temperature = 0;                ///< its mean, if the field "temperature" varies in space
  /// No front need be resolved that is younger than this, or than the step.
  double shortest_interest = 0;
  Stores<dim> stores;
  PointVector toughness_factor;
  std::vector<Meter> meters; ///< the first is for everything

protected:
  /// For subclasses: hydrogen made per volume and time, in wt ppm / s.
  virtual double source(const dealii::Point<dim> & /*point*/, double /*time*/) const { return 0; }

private:
  std::vector<PlacedValue<dim>> initial_concentration;
  Environment<dim> environment;
  std::optional<Lattice<dim>> lattice;
  std::optional<Embrittlement<dim>> embrittlement;
  std::optional<StressProjection<dim>> smoothed_stress;

  std::array<NodalVector, 2> crack_edges;

  double step = 0, last_step = 0, time = 0, accepted_time = 0;
  double largest_trend = infinity; ///< by which the last step extrapolates to no new maximum
  double last_outflow = 0, older_outflow = 0;
  double total_change = 0; ///< the sum over accepted steps of the integral of |change|
  /// A step solves (C - accepted - trend (accepted - older)) / effective_step + div J = 0.
  double trend = 0, effective_step = 0;
  NodalVector activity, accepted_activity, made, inflow, residual, correction;
  NodalVector made_by_source;
  double largest_extra_source = 0;
  NodalVector nodal_temperature; ///< empty if it is uniform
  CellNodeVector change, capacity;

  void set_temperature(double time);
  bool has_local_temperature() const;
  NodalVector made_at_nodes(const PointVector &rates) const;
  void choose_time_scheme();
  double trend_without_maximum() const;
  bool extrapolation_overfills_an_exit() const;
  double peak_supply() const;
  /// At the owned nodes, through the surfaces.
  NodalVector entering() const;
  /// The sums of what enters and of what leaves.
  std::array<double, 2> throughput() const;
  SurfaceState surface_state(std::size_t node) const;
  void update_concentration();
  void update_residual();
  void restore_balance();
};

} // namespace Embrittle
