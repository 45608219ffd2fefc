#include <embrittle/base/errors.h>
#include <embrittle/output/files.h>
#include <embrittle/output/output_directory.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace Embrittle {
namespace fs = std::filesystem;

OutputDirectory::OutputDirectory(fs::path directory, MPI_Comm communicator)
    : path(std::move(directory)), communicator(communicator) {
  on_first_rank(communicator, [&] {
    std::error_code error;
    fs::create_directories(path, error);
    lock = error ? -1 : ::open((path / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock < 0 || ::access(path.c_str(), W_OK) != 0)
      throw InputError("Output directory: cannot write to '" + path.string() + "': " +
                       (error ? error.message() : std::strerror(errno)) + ". Choose another.");
    // The system drops the lock when a run dies. File systems without locks give another error.
    if (::flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      ::close(lock);
      throw InputError("Output directory: another run is using '" + path.string() +
                       "'. Wait for it to end, or choose another with --output.");
    }
  });
}

OutputDirectory::~OutputDirectory() {
  if (lock >= 0)
    ::close(lock);
}

void OutputDirectory::set_earlier_results_aside(Log &log) const {
  on_first_rank(communicator, [&] {
    fs::path aside;
    for (const char *name : {"summary.json", "statistics.csv", "crack_growth.csv", "solution.pvd",
                             "solution", "parameters.prm", "log.txt", "checkpoints", "study.csv",
                             "data.csv", "fit.csv", "runs", "pictures", "report.html"}) {

      if (!fs::exists(path / name))
        continue;
      for (unsigned int n = 1; aside.empty(); ++n)
        if (const fs::path free = path / ("earlier-" + std::to_string(n)); !fs::exists(free))
          aside = free;
      fs::create_directory(aside);
      fs::rename(path / name, aside / name);
    }
    if (!aside.empty())
      log.print("The results of an earlier run were moved to " + aside.string() + ".");
  });
}

void OutputDirectory::write(const std::string &name, const std::string &content) const {
  on_first_rank(communicator, [&] { write_file(path / name, content); });
}

void OutputDirectory::append(const std::string &name, const std::string &content) const {
  on_first_rank(communicator, [&] { append_to_file(path / name, content); });
}

} // namespace Embrittle
