#include <embrittle/iteration/iteration_monitor.h>

#include "rise_and_fall.h"

namespace Embrittle {
namespace {

/// Counts the stalls of an iteration that goes round in circles: it keeps moving, but gets nowhere.
/// The count turns the safeguards on, and at last gives the step up.
template <int dim>
class StallMonitor : public IterationMonitor<dim> {
public:
  explicit StallMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::adjust) {}

  void start(Iteration & /*iteration*/) override { n_iterations = 0; }

  bool intervenes(Iteration &iteration) override {
    constexpr unsigned int most_stalls = 7; // five with the safeguards, which then cannot help
    if (iteration.has_converged())
      return false;
    if (n_iterations++ % period != 0) {
      path += iteration.change.phase_field;
      return false;
    }
    if (n_iterations > 1 && is_stuck(iteration) && ++iteration.n_stalls == most_stalls)
      throw NoConvergence("the staggered iteration has stalled");
    earlier = this->problems.phase_field().field;
    path = 0;
    return false;
  }

private:
  static constexpr unsigned int period =
      60; ///< iterations; longer than an oscillation of the inertia
  unsigned int n_iterations = 0;
  NodalVector earlier; ///< the phase field at the start of the period
  double path = 0;     ///< the sum of its changes since

  bool is_stuck(const Iteration &iteration) const {
    constexpr double settling = 0.3;               // of the mean change: it is about to converge
    constexpr double progress = 0.1, enough = 0.5; // of the path; or a crack has moved on
    constexpr double shifting = 0.3; // as much has gone in some places as has come in others
    const NodeSpace &nodes = this->problems.discretization.nodes();
    const NodalVector &field = this->problems.phase_field().field;
    if (iteration.change.phase_field < settling * path / period)
      return false;
    const auto [rise, fall] = rise_and_fall(nodes, field, earlier);
    return nodes.largest_difference(field, earlier) <
               std::min(std::max(progress * path, iteration.tolerance), enough) ||
           std::min(rise, fall) > shifting * std::max(rise, fall);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, StallMonitor, "cycling", "")
} // namespace
} // namespace Embrittle
