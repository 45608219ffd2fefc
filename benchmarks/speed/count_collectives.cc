// Preloaded into a program, this counts its global sums and barriers by MPI's profiling interface.

#include <mpi.h>

#include <fstream>

namespace {
long n_sums = 0, n_barriers = 0;
} // namespace

// NOLINTBEGIN(readability-identifier-naming)
int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
  ++n_sums;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Barrier(MPI_Comm comm) {
  ++n_barriers;
  return PMPI_Barrier(comm);
}

int MPI_Finalize() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0)
    std::ofstream("collectives.txt") << n_sums << ' ' << n_barriers << '\n';
  return PMPI_Finalize();
}
// NOLINTEND(readability-identifier-naming)
