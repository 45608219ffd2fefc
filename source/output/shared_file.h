#pragma once

#include <mpi.h>

#include <filesystem>
#include <string>

namespace Embrittle {

/// Collective. Writes the `bytes` of all ranks, in their order, and replaces the file as a whole or
/// not at all. Throws RunError.
void write_shared_file(const std::filesystem::path &file, const std::string &bytes,
                       MPI_Comm communicator);

/// Those of the steps of a job that was killed. No rank may be writing there. Not collective.
void remove_drafts(const std::filesystem::path &folder);

/// Makes the names in it outlast a power cut. Not collective.
void sync_folder(const std::filesystem::path &folder);

} // namespace Embrittle
