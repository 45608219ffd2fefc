#pragma once

#include <mpi.h>

#include <filesystem>
#include <string>

namespace Embrittle {

/// Collective. Writes the `bytes` of all ranks, in their order, and replaces the file as a whole or
/// not at all. Throws RunError.
void write_shared_file(const std::filesystem::path &file, const std::string &bytes,
                       MPI_Comm communicator);

} // namespace Embrittle
