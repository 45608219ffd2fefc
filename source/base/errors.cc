#include <embrittle/base/errors.h>

#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>

namespace Embrittle {
namespace MPI = dealii::Utilities::MPI;

void share_errors(MPI_Comm communicator, const std::function<void()> &work) {
  const unsigned int n_ranks = MPI::n_mpi_processes(communicator);
  unsigned int failed_rank = n_ranks;
  enum Kind { run, input, convergence };
  std::pair<int, std::string> error;
  try {
    work();
  } catch (const std::exception &exception) {
    failed_rank = MPI::this_mpi_process(communicator);
    error = {dynamic_cast<const InputError *>(&exception) != nullptr      ? input
             : dynamic_cast<const NoConvergence *>(&exception) != nullptr ? convergence
                                                                          : run,
             exception.what()};
  }
  failed_rank = MPI::min(failed_rank, communicator);
  if (failed_rank == n_ranks)
    return;
  const auto [kind, message] = MPI::broadcast(communicator, error, failed_rank);
  if (kind == input)
    throw InputError(message);
  if (kind == convergence)
    throw NoConvergence(message);
  throw RunError(message);
}

void on_first_rank(MPI_Comm communicator, const std::function<void()> &work) {
  share_errors(communicator, [&] {
    if (MPI::this_mpi_process(communicator) == 0)
      work();
  });
}

} // namespace Embrittle
