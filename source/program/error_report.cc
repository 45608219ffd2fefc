#include "error_report.h"

#include <deal.II/base/mpi.h>

#include <chrono>
#include <iostream>
#include <thread>

namespace Embrittle {
namespace MPI = dealii::Utilities::MPI;

int report_error(const std::string &message, const int status, MPI_Comm channel, Log &log) {
  const int rank = static_cast<int>(MPI::this_mpi_process(channel));
  const auto print = [&] {
    log.record("Error: " + message);
    std::cerr << "Error: " << message << std::endl;
  };
  const auto wait_for = [](MPI_Request &request, const int n_polls) {
    int is_done = 0;
    for (int poll = 0; poll < n_polls && is_done == 0; ++poll) {
      MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return is_done != 0;
  };

  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(channel, &barrier);
  if (wait_for(barrier, 2500)) {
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
  if (wait_for(silenced, 500))
    std::this_thread::sleep_for(std::chrono::seconds(10));
  else
    print();
  MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

} // namespace Embrittle
