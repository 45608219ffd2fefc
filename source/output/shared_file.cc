#include "shared_file.h"

#include "files.h"
#include <embrittle/base/errors.h>

#include <fcntl.h>
#include <unistd.h>

#include <random>

namespace Embrittle {
namespace MPI = dealii::Utilities::MPI;

namespace {
/// Each rank writes its `bytes` after those of the ranks before it. Returns whether all succeeded.
///
/// Not by MPI-IO: Open MPI guards a file by a semaphore with its base name, so a job that is killed
/// while it holds one hangs every later job on that machine.
bool write_in_rank_order(const std::filesystem::path &file, const std::string &bytes,
                         MPI_Comm communicator) {
  const std::uint64_t size = bytes.size();
  std::uint64_t end = 0;
  MPI_Scan(&size, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
  // Without O_DSYNC, an NFS client may write whole pages, and so the bytes of another rank.
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_DSYNC | O_CLOEXEC);
  bool has_failed = descriptor < 0;
  for (std::size_t done = 0; done < size && !has_failed;) {
    const ssize_t count =
        ::pwrite(descriptor, &bytes[done], size - done, static_cast<off_t>(end - size + done));
    has_failed = count <= 0;
    done += count;
  }
  has_failed = ::close(descriptor) != 0 || has_failed;
  return !MPI::logical_or(has_failed, communicator);
}
} // namespace

void write_shared_file(const std::filesystem::path &file, const std::string &bytes,
                       MPI_Comm communicator) {
  namespace fs = std::filesystem;
  // An NFS client may remember an earlier file of the same name.
  const std::string token = std::to_string(MPI::max(std::random_device()(), communicator));
  const fs::path draft =
      file.parent_path() / ("." + file.filename().string() + "." + token + ".part");
  on_first_rank(communicator, [&] { write_file(draft, ""); });
  const bool is_written = write_in_rank_order(draft, bytes, communicator);
  on_first_rank(communicator, [&] {
    if (!is_written) {
      std::filesystem::remove(draft);
      fail_to_write(file, "the disk is full, or refuses the data, or not all ranks reach it");
    }
    fs::rename(draft, file);
  });
}

void remove_drafts(const std::filesystem::path &folder) {
  std::error_code no_folder;
  for (const auto &entry : std::filesystem::directory_iterator(folder, no_folder))
    if (entry.path().filename().string().rfind(".step-", 0) == 0 &&
        entry.path().extension() == ".part")
      std::filesystem::remove(entry.path());
}

void sync_folder(const std::filesystem::path &folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  ::fsync(descriptor);
  ::close(descriptor);
}

} // namespace Embrittle
