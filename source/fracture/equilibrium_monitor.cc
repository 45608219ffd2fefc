#include <embrittle/iteration/iteration_monitor.h>

#include "materials/damage_levels.h"

namespace Embrittle {
namespace {

/// Notices that a cracked body under a force is held by the residual stiffness alone.
template <int dim>
class EquilibriumMonitor : public IterationMonitor<dim> {
public:
  explicit EquilibriumMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::fail) {
    if (!is_active())
      return;
    this->problems.state.add_iterate(State<dim>::Kind::nodal, crack);
    this->problems.state.name_iterate("runaway crack", crack);
  }
  bool is_active() const override { return this->problems.phase_field().is_active(); }

  void begin_step() override { first_displacement = 0; }

  bool intervenes(Iteration &iteration) override {
    constexpr double still_whole = 3, torn_off = 100; // times the compliance at the start
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    if (!elasticity.has_external_force())
      return false;
    const double largest =
        this->problems.discretization.nodes().largest_magnitude(elasticity.displacement, dim);
    const double extent = this->problems.specimen.longest_extent();
    if (first_displacement == 0) {
      first_displacement = std::max(largest, elasticity.reach_of_held_stress());
      crack = iteration.start_field;
    }
    if (!iteration.is_trial && largest <= std::min(still_whole * first_displacement, extent))
      crack = this->problems.phase_field().field;
    return largest > std::min(torn_off * first_displacement, extent) &&
           iteration.most_damage > Damage::formed;
  }

  /// A ligament that a running crack has left may yield too, but the crack is the cause.
  void end_step(Iteration &iteration) override {
    Step &step = iteration.step;
    if (step.ending == Step::Ending::limit_load && iteration.most_damage > Damage::formed &&
        this->problems.phase_field().largest_change() > Damage::core)
      step.ending = Step::Ending::no_equilibrium;
    if (step.ending == Step::Ending::no_equilibrium)
      step.last_phase_field = &crack;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit("unfinished first displacement", first_displacement);
  }

private:
  double first_displacement = 0;
  NodalVector crack; ///< the phase field before the displacement got out of hand
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, EquilibriumMonitor, "lost equilibrium", "")
} // namespace
} // namespace Embrittle
