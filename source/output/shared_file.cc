#include "shared_file.h"

#include <embrittle/base/errors.h>
#include <embrittle/output/files.h>

#include <fcntl.h>
#include <unistd.h>

namespace Embrittle {
namespace MPI = dealii::Utilities::MPI;

namespace {
/// Goes to a folder, and in the end back.
class WorkingDirectory {
  const int before = ::open(".", O_PATH | O_CLOEXEC);

public:
  explicit WorkingDirectory(const std::filesystem::path &folder)
      : is_entered(before >= 0 && ::chdir(folder.c_str()) == 0) {}
  WorkingDirectory(const WorkingDirectory &) = delete;
  WorkingDirectory &operator=(const WorkingDirectory &) = delete;
  ~WorkingDirectory() {
    if (is_entered && ::fchdir(before) != 0)
      std::terminate(); // all that follows would be written to the wrong place
    ::close(before);
  }

  const bool is_entered;
};

/// Each rank writes its `bytes` after those of the ranks before it. Returns whether all succeeded.
bool write_in_rank_order(const std::filesystem::path &file, const std::string &bytes,
                         MPI_Comm communicator) {
  const std::uint64_t size = bytes.size();
  std::uint64_t end = 0;
  MPI_Scan(&size, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
  MPI_File handle = MPI_FILE_NULL;
  // Open MPI overruns a buffer with a long path, and ROMIO takes a colon for a kind of file system.
  const WorkingDirectory folder(file.parent_path() / ".");
  if (MPI::logical_or(!folder.is_entered, communicator))
    return false;
  bool has_failed = MPI_File_open(communicator, file.filename().c_str(), MPI_MODE_WRONLY,
                                  MPI_INFO_NULL, &handle) != MPI_SUCCESS;
  if (MPI::logical_or(has_failed, communicator))
    return false;
  for (std::size_t done = 0; done < size && !has_failed;) {
    const int count = static_cast<int>(std::min<std::size_t>(size - done, 1U << 30U));
    MPI_Status status;
    int n_written = 0;
    has_failed = MPI_File_write_at(handle, end - size + done, &bytes[done], count, MPI_BYTE,
                                   &status) != MPI_SUCCESS ||
                 MPI_Get_count(&status, MPI_BYTE, &n_written) != MPI_SUCCESS || n_written != count;
    done += count;
  }
  has_failed = MPI_File_sync(handle) != MPI_SUCCESS || has_failed;
  has_failed = MPI_File_close(&handle) != MPI_SUCCESS || has_failed;
  return !MPI::logical_or(has_failed, communicator);
}
} // namespace

void write_shared_file(const std::filesystem::path &file, const std::string &bytes,
                       MPI_Comm communicator) {
  const std::filesystem::path draft = file.string() + ".part";
  on_first_rank(communicator, [&] { write_file(draft, ""); });
  const bool is_written = write_in_rank_order(draft, bytes, communicator);
  on_first_rank(communicator, [&] {
    if (!is_written) {
      std::filesystem::remove(draft);
      fail_to_write(file, "the disk is full, or refuses the data, or not all ranks reach it");
    }
    std::filesystem::rename(draft, file);
  });
}

} // namespace Embrittle
