// Postprocessors that go wrong, as a user's might.

#include <embrittle/output/postprocessor.h>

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
struct NotANumber : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record &row, const Record & /*last_row*/) override {
    row.set("root", std::sqrt(1.5 - row.number("step")));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, ThrowsOnSomeRanks, "throws", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, NotANumber, "not a number", "")
} // namespace
} // namespace Embrittle::Testing
