#include <embrittle/iteration/iteration_monitor.h>

#include "materials/damage_levels.h"

namespace Embrittle {
namespace {

/// Notices that a crack that runs under a force has left a ligament that only hardening holds.
template <int dim>
class TornLigamentMonitor : public IterationMonitor<dim> {
public:
  explicit TornLigamentMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::fail) {}
  bool is_active() const override {
    return this->problems.elasticity().is_plastic() && this->problems.phase_field().is_active();
  }

  bool intervenes(Iteration &iteration) override {
    constexpr double torn_strain =
        0.5; // far beyond small strains, and any metal's ductility at a tip
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    if (!elasticity.has_external_force() || iteration.step.damage_change < Damage::broken)
      return false;
    const PointVector &degradation = this->problems.phase_field().degradation;
    bool is_found = false;
    for (const auto &row : elasticity.gradient)
      for (const PointVector &slopes : row)
        for (std::size_t p = 0; p < slopes.size(); ++p)
          is_found = is_found || (std::abs(slopes[p]) > torn_strain &&
                                  degradation[p] > Damage::degradation_at_core);
    return dealii::Utilities::MPI::logical_or(is_found, this->problems.specimen.communicator);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, TornLigamentMonitor, "torn ligament", "")
} // namespace
} // namespace Embrittle
