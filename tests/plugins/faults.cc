// Plugins that go wrong, as a user's might, and one that shows what a restart has set up.

#include <embrittle/output/postprocessor.h>

#include <fstream>

namespace Embrittle::Testing {
namespace {
template <int dim>
struct ThrowsOnSomeRanks : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record &row, const Record & /*last_row*/) override {
    if (row.number("step") == 2 && dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
      throw std::runtime_error("a fault in a plugin");
  }
};

template <int dim>
struct RefusesOnSomeRanks : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record &row, const Record & /*last_row*/) override {
    if (row.number("step") == 2 && dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
      throw InputError("a fault in a plugin");
  }
};

template <int dim>
struct EmptiesRows : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record & /*row*/, const Record & /*last_row*/) override {}
  void summarise(Record & /*summary*/) const override {
    std::ofstream(this->problems.parameters.text("Output directory") + "/statistics.csv").close();
  }
};
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, EmptiesRows, "empties the rows", "")

template <int dim>
struct NotANumber : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record &row, const Record & /*last_row*/) override {
    row.set("root", std::sqrt(1.5 - row.number("step")));
  }
};

/// Counts the accepted steps in its state, and keeps what setup() last saw of that.
template <int dim>
struct Counting : Diffusion<dim> {
  static void declare_parameters(Parameters &parameters) {
    Diffusion<dim>::declare_parameters(parameters);
    parameters.declare_text("Name of the count", "count", "");
  }
  explicit Counting(const ProblemContext<dim> &context) : Diffusion<dim>(context) {
    context.state.add(context.parameters.text("Name of the count"), count);
  }
  void setup() override {
    Diffusion<dim>::setup();
    count_at_setup = count;
  }
  void accept_step() override {
    Diffusion<dim>::accept_step();
    ++count;
  }
  double count = 100, count_at_setup = 0;
};

template <int dim>
struct CountAtSetup : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record &row, const Record & /*last_row*/) override {
    row.set("count",
            dynamic_cast<const Counting<dim> &>(this->problems.diffusion()).count_at_setup);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Diffusion, Counting, "default", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, CountAtSetup, "count", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, ThrowsOnSomeRanks, "throws", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, RefusesOnSomeRanks, "refuses", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, NotANumber, "not a number", "")
} // namespace
} // namespace Embrittle::Testing
