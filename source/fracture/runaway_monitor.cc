#include <embrittle/iteration/iteration_monitor.h>
#include <embrittle/problems/material.h>

#include "materials/damage_levels.h"

namespace Embrittle {
namespace {

/// Finds out quickly whether a crack that runs under a force will stop.
///
/// Far from its start a crack obeys Griffith's criterion whatever the length scale, so that scale
/// is doubled as the crack lengthens, and the cost grows only with the logarithm of the distance.
/// While it runs headlong, the cells ahead are not split either: large ones only make it tougher.
/// If it stops or meets tougher material, the step is done again at the true length scale.
/// In a plastic body the length scale sets the toughness too, so there is no such trial.
template <int dim>
class RunawayMonitor : public IterationMonitor<dim> {
public:
  explicit RunawayMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::restart) {}
  bool is_active() const override {
    return this->problems.phase_field().is_active() && !this->problems.elasticity().is_plastic();
  }

  void begin_step() override { trial = {}; }
  void start(Iteration &iteration) override {
    this->problems.phase_field().widen(trial.widening);
    iteration.is_trial = is_widened() || trial.has_held_mesh;
  }
  void end_step(Iteration & /*iteration*/) override { this->problems.phase_field().widen(1); }

  bool intervenes(Iteration &iteration) override {
    constexpr double headlong = 0.1; // a change in one iteration that a crack near rest never makes
    iteration.holds_mesh = trial.is_allowed && (trial.has_run_far || is_widened()) &&
                           iteration.change.phase_field > headlong;
    trial.has_held_mesh = trial.has_held_mesh || iteration.holds_mesh;
    const bool may_run_away = trial.is_allowed && iteration.step.damage_change > Damage::core &&
                              this->problems.elasticity().has_external_force();
    const bool is_misleading = may_run_away && !follow();
    iteration.is_trial = is_widened() || trial.has_held_mesh;
    if (!is_misleading && !(iteration.is_trial && iteration.has_converged()))
      return false;
    trial = {};
    trial.is_allowed = false;
    return true;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit("unfinished widening", trial.widening);
    visit("unfinished start area", trial.start_area);
    visit("unfinished toughest", trial.toughest);
    visit_as_double(visit, "unfinished may widen", trial.is_allowed);
    visit_as_double(visit, "unfinished calls to widen", trial.n_calls);
    visit_as_double(visit, "unfinished has run far", trial.has_run_far);
    visit_as_double(visit, "unfinished skipped refinement", trial.has_held_mesh);
  }

private:
  /// In length scales: a crack that has run so far has left the field of its start.
  static constexpr double far = 8;
  struct {
    double widening = 1, start_area = 0, toughest = 0;
    bool is_allowed = true, has_run_far = false, has_held_mesh = false;
    unsigned int n_calls = 0;
  } trial;

  bool is_widened() const { return trial.widening > 1; }

  /// Widens the crack if it may. False if it has met tougher material.
  bool follow() {
    constexpr unsigned int period = 4; // iterations; its integrals cost about as much as one
    constexpr double tougher = 1.01;
    if (trial.n_calls++ % period != 0)
      return true;
    PhaseField<dim> &phase_field = this->problems.phase_field();
    if (trial.n_calls == 1)
      trial.start_area = phase_field.crack_area();
    const double run = distance_run() / shortest_length_scale(this->parameters);
    trial.has_run_far = trial.has_run_far || run >= 2 * far;
    if (is_widened() && phase_field.toughest_broken() > tougher * trial.toughest)
      return false;
    if (run < 2 * trial.widening * far || !may_widen())
      return true;
    trial.toughest = is_widened() ? trial.toughest : phase_field.toughest_broken();
    if (std::isfinite(trial.toughest))
      phase_field.widen(trial.widening *= 2);
    return true;
  }

  /// At least, as the front is taken to be as long as it can be.
  double distance_run() const {
    const auto &bounds = this->problems.specimen.bounds;
    const double front =
        (dim == 3 ? std::cbrt(bounds.volume()) : 1) *
        this->problems.discretization.circumference(bounds.get_boundary_points().second);
    return (this->problems.phase_field().crack_area() - trial.start_area) / front;
  }

  /// The strength falls as the length scale grows, and the bulk must stay far below it.
  bool may_widen() const {
    constexpr double highest_mean = 0.1; // of the criticality, once widened
    const Discretization<dim> &discretization = this->problems.discretization;
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    return phase_field.can_widen(2 * trial.widening) &&
           2 * discretization.integral(
                   phase_field.criticality(this->problems.elasticity().driving_energy)) <
               highest_mean * discretization.volume();
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, RunawayMonitor, "runaway", "")
} // namespace
} // namespace Embrittle
