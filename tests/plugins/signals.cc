// Sends a signal at a moment that repeats, which a test cannot do from outside.

#include <embrittle/refinement/criterion.h>

#include <csignal>

namespace Embrittle::Testing {
namespace {
/// A criterion, as those are asked in every iteration.
template <int dim>
struct Signals : RefinementCriterion<dim> {
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_integer("Signal/Number", "0", Range::non_negative(), "");
    parameters.declare_integer("Signal/After iterations", "0", Range::non_negative(), "");
  }
  explicit Signals(const Problems<dim> &problems)
      : RefinementCriterion<dim>(problems), number(problems.parameters.integer("Signal/Number")),
        n_left(problems.parameters.integer("Signal/After iterations")) {}

  bool follows_iterations() const override { return true; }
  void limit_sizes(const Occasion occasion, std::vector<double> & /*sizes*/) override {
    n_left -= occasion == Occasion::iteration ? 1 : 0;
    if (n_left == 0 && dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::raise(number);
  }

  int number, n_left;
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, Signals, "signals", "")
} // namespace
} // namespace Embrittle::Testing
