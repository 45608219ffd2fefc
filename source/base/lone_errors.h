#pragma once

// For errors that some ranks may have met alone, while the others wait for them.

#include <mpi.h>

#include <chrono>
#include <thread>

namespace Embrittle {

/// Whether the request is done within about that many seconds.
inline bool completes_within(MPI_Request &request, const double seconds) {
  int is_done = 0;
  for (int poll = 0; poll < 500 * seconds && is_done == 0; ++poll) {
    MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return is_done != 0;
}

/// Whether all ranks get here in good time. `channel` must serve nothing else.
inline bool all_ranks_arrive(MPI_Comm channel, const double seconds) {
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(channel, &barrier);
  return completes_within(barrier, seconds);
}

} // namespace Embrittle
