#include "files.h"
#include <embrittle/base/errors.h>
#include <embrittle/output/output_directory.h>

#include "record_json.h"
#include "result_list.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace Embrittle {
namespace fs = std::filesystem;

struct OutputDirectory::Contents {
  ResultList results;
  UnitsByFile units = {};
  std::map<std::string, std::string> free_names = {};
};

OutputDirectory::OutputDirectory(fs::path directory, MPI_Comm communicator, Log &log)
    : path(std::move(directory)), communicator(communicator), log(log) {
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
    contents = std::make_unique<Contents>(Contents{ResultList(path)});
  });
}

OutputDirectory::~OutputDirectory() {
  if (lock >= 0)
    ::close(lock);
}

void OutputDirectory::require_free(std::vector<std::string> names) const {
  names.insert(names.end(), {"summary.json", "units.json", "parameters.prm", "log.txt"});
  on_first_rank(communicator, [&] {
    for (const std::string &name : names)
      if (const fs::path file = contents->results.obstacle_to(name); !file.empty())
        throw InputError(
            "Output directory: the results would replace '" + file.string() +
            "', which the case reads, or which is not as a run has left it. Rename that file, or "
            "choose another directory with --output.");
  });
}

void OutputDirectory::set_earlier_results_aside(const std::set<std::string> &kept) const {
  on_first_rank(communicator, [&] {
    fs::path aside;
    for (unsigned int n = 1; aside.empty() || fs::exists(fs::symlink_status(aside)); ++n)
      aside = path / ("earlier-" + std::to_string(n));
    if (contents->results.move_to(aside, kept))
      log.print("The results of an earlier run were moved to " + aside.string() + ".");
  });
}

void OutputDirectory::begin_log() const {
  for (const char *name : {"log.txt", "summary.json", "units.json"})
    claim(name);
  log.attach(path / "log.txt");
}

void OutputDirectory::claim(const std::string &name) const {
  on_first_rank(communicator, [&] { contents->results.add_changing(name); });
}

std::string OutputDirectory::free_name(const std::string &name) const {
  const auto [entry, is_new] = contents->free_names.try_emplace(name, name);
  std::string &free = entry->second;
  for (unsigned int n = 2; is_new && !contents->results.obstacle_to(free).empty(); ++n)
    free = fs::path(name).replace_extension().string() + "-" + std::to_string(n) +
           fs::path(name).extension().string();
  if (is_new && free != name)
    log.print("Warning: " + (path / name).string() +
              " is no result of a run, so the new one is named " + free + ".");
  return free;
}

void OutputDirectory::write(const std::string &name, const std::string &content) const {
  on_first_rank(communicator, [&] {
    contents->results.add(free_name(name), content);
    write_file(path / free_name(name), content);
  });
}

void OutputDirectory::append(const std::string &name, const std::string &content) const {
  on_first_rank(communicator, [&] {
    contents->results.add_changing(free_name(name));
    append_to_file(path / free_name(name), content);
  });
}

void OutputDirectory::write_units(const std::string &name, const Record &columns) const {
  on_first_rank(communicator, [&] {
    contents->units[name] = columns.units;
    write_file(path / "units.json", units_as_json(contents->units));
  });
}

void OutputDirectory::write_table(const std::string &name, const std::vector<Record> &rows) const {
  write_units(name, columns_of(rows));
  write(name, csv_table(rows));
}

void OutputDirectory::write_summary(const Record &summary) const {
  write_units("summary.json", summary);
  write("summary.json", summary.json());
}

} // namespace Embrittle
