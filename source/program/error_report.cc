#include "error_report.h"

#include "base/lone_errors.h"

#include <deal.II/base/mpi.h>

#include <iostream>

namespace Embrittle {
namespace MPI = dealii::Utilities::MPI;

int report_error(const std::string &message, const int status, MPI_Comm channel, Log &log) {
  const int rank = static_cast<int>(MPI::this_mpi_process(channel));
  const auto print = [&] {
    log.record("Error: " + message);
    std::cerr << "Error: " << message << std::endl;
  };
  if (all_ranks_arrive(channel, 5)) {
    if (rank == 0)
      print();
    return status;
  }
  // Each rank with an error silences those above it.
  for (int other = rank + 1; other < static_cast<int>(MPI::n_mpi_processes(channel)); ++other) {
    MPI_Request sent = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_INT, other, 0, channel, &sent);
    MPI_Request_free(&sent);
  }
  MPI_Request silenced = MPI_REQUEST_NULL;
  MPI_Irecv(nullptr, 0, MPI_INT, MPI_ANY_SOURCE, 0, channel, &silenced);
  if (completes_within(silenced, 1))
    std::this_thread::sleep_for(std::chrono::seconds(10));
  else
    print();
  MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

} // namespace Embrittle
