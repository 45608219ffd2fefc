#pragma once

#include <embrittle/discretization/conditions.h>
#include <embrittle/materials/embrittlement_law.h>
#include <embrittle/materials/surface_condition.h>
#include <embrittle/problems/hydrogen_stores.h>
#include <embrittle/problems/problem.h>

namespace Embrittle {

template <int dim>
class Embrittlement;
template <int dim>
class Environment;
template <int dim>
class HydrogenBalance;
template <int dim>
class StressProjection;
template <int dim>
class TimeIntegration;

/// Stress-driven diffusion of hydrogen, with traps.
///
/// The unknown is the activity a = C exp(-s) / S, with s = V_H sigma_H / RT and the solubility S.
/// The flux is then -D S exp(s) grad a: the system is symmetric, holds the equilibrium exactly, and
/// lets C jump between materials. Storage is lumped at the nodes, which keeps fronts from
/// undershooting.
///
/// The functions of Problem are collective, but for is_active(), and an override must call the one
/// here. Of the others, only those marked as collective communicate. Concentrations are in wt ppm.
template <int dim>
class Diffusion : public Problem<dim> {
public:
  /// The hydrogen that enters through a place.
  struct Meter {
    std::optional<Place<dim>> place; ///< none for all that enters, cracks and sources included
    double rate = 0;                 ///< at the end of the last accepted step, in wt ppm mm^3 / s
    double total = 0;                ///< since t = 0, in wt ppm mm^3
    double last_gain = 0;            ///< in the last accepted step
  };

  /// "Temperature", and those of hydrogen. A subclass that has its own function must call this one.
  static void declare_parameters(Parameters &parameters);
  /// Turns transport on if the case has hydrogen, in the body or at a surface. Throws InputError.
  explicit Diffusion(const ProblemContext<dim> &context);

  /// Whether transport is on. If not, the `stores` hold zeros, and the `toughness_factor` ones.
  bool is_active() const override { return balance != nullptr; }
  void setup() override;
  void check() const override;
  void initialise() override;
  /// Sets the temperature, the surface conditions and source() for `time`.
  void begin_step(double time, double step) override;
  /// Also brings the `meters` up to date.
  void accept_step() override;
  void reject_step() override;

  /// Turns transport on, in a case that has no hydrogen of its own. A subclass with a source()
  /// calls this in its constructor. A second call does nothing.
  void activate(const ProblemContext<dim> &context);
  /// For the library: sets what is made beside source(), in wt ppm / s, until the next
  /// begin_step(). `largest` is about the most that it gets in the run. Collective.
  void set_extra_source(const PointVector &rates, double largest);

  /// For the library: finds the wet cracks, before each solve(). Collective.
  void follow_cracks(const NodalVector &phase_field);

  /// For the library: the complete fields that the next solve() starts from.
  std::array<NodalVector *, 2> first_guesses();

  /// Moves the hydrogen to the end of the step, with solves that cut the error by `reduction`, but
  /// not below `tolerance` relative to the solution. Sets the `toughness_factor`. The stress is in
  /// MPa.
  ///
  /// It is called in each staggered iteration, and at the end of a step with `reduction` <=
  /// `tolerance`. A step of length 0 changes nothing. An override calls this one, and may then
  /// change the `toughness_factor`. Throws NoConvergence. Collective.
  virtual void solve(const PointVector &hydrostatic_stress, double reduction, double tolerance);

  /// How far the step departed from the extrapolation of the one before, relative to all change
  /// since the loads last jumped. Collective.
  double time_error() const;
  /// After solve(): the relative change of the toughness in the step, and its error in time.
  /// Collective.
  std::array<PointVector, 2> toughness_trend();
  /// Of the slowest front, which traps hold back, in mm^2/s. Only if is_active(). Collective.
  double effective_diffusivity() const;
  /// By what factor traps slow the slowest front. Only if is_active(). Collective.
  double retardation() const;
  /// The most that the lattice has now, or that a surface holds in the run without stress. Only if
  /// is_active(). Collective.
  double given_concentration() const;
  /// The `toughness_factor` in equilibrium with a lattice concentration. Only if is_active().
  /// Collective.
  PointVector toughness_factor_at(double level) const;
  /// Whether transport is on, something can break, some surface has a condition, and
  /// "Hydrogen/Crack faces" is 'wet'.
  bool has_wet_cracks() const;
  /// Of the faces with a condition, in mm^2. In 2D it is their length, also if axisymmetric.
  /// Collective.
  double exposed_area() const;
  /// For each of the boundary faces, whether it has a condition. Empty unless is_active().
  const std::vector<bool> &exposure() const;
  /// The owned nodes where a surface or a wet crack holds the hydrogen, and those of them where it
  /// holds the concentration whatever the stress. Only if is_active().
  std::array<Mask, 2> held_nodes() const;

  /// In the lattice, in mm^2/s. Only if is_active().
  const std::vector<double> &cell_diffusivities() const;
  /// The length of the current step, in s. It is 0 once that is accepted or rejected.
  double current_step() const { return step; }

  /// In the lattice, as the last solve() left it.
  const CellNodeVector &concentration() const { return stores.lattice().amount; }
  /// The share, in [0, 1], of the decohering interface that hydrogen covers.
  CellNodeVector coverage() const;
  /// For each cell, the concentration that the highest activity would give it without stress. Only
  /// if is_active(). Collective.
  std::vector<double> concentration_scales() const;

  const Expression temperature_schedule; ///< the first entry of "Temperature"
  double temperature = 0;                ///< in K, if active; the mean, where it varies in space
  /// No front need be resolved that is younger than this, or than the step.
  double shortest_interest = 0;
  /// For how long the loads have hardly changed, in s, so that the hydrogen alone decides when a
  /// crack grows. It is 0 while they change or cycle.
  double steady_time = 0;
  Stores<dim> stores; ///< the hydrogen in the lattice and in each trap
  /// Gc / Gc0 by the EmbrittlementLaw. solve() sets it anew, as do setup(), begin_step() and
  /// reject_step().
  PointVector toughness_factor;
  std::vector<Meter> meters; ///< the first is for everything

protected:
  /// For subclasses: hydrogen made per volume and time, in wt ppm / s. begin_step() calls it for
  /// each Gauss point of the rank, with the time at the end of the step. It must not communicate.
  /// What it throws reaches all ranks.
  virtual double source(const dealii::Point<dim> & /*point*/, double /*time*/) const { return 0; }

private:
  std::vector<PlacedValue<dim>> initial_concentration;
  std::shared_ptr<Environment<dim>> environment;
  std::shared_ptr<HydrogenBalance<dim>> balance; ///< this and the next three only if it is active
  std::shared_ptr<Embrittlement<dim>> embrittlement;
  std::shared_ptr<StressProjection<dim>> smoothed_stress;
  std::shared_ptr<TimeIntegration<dim>> integration;
  double step = 0, time = 0, accepted_time = 0;
  NodalVector made_by_source;
  double largest_extra_source = 0;

  void set_temperature(double time);
  NodalVector made_at_nodes(const PointVector &rates) const;
};

} // namespace Embrittle
