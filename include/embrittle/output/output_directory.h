#pragma once

#include <embrittle/output/log.h>

namespace Embrittle {

/// The directory of one run or study, which no other can use meanwhile.
class OutputDirectory {
public:
  /// Creates and locks it. Throws InputError if it cannot be written, or is in use.
  OutputDirectory(std::filesystem::path directory, MPI_Comm communicator);
  OutputDirectory(const OutputDirectory &) = delete;
  OutputDirectory &operator=(const OutputDirectory &) = delete;
  ~OutputDirectory();

  /// Moves the results of an earlier run into a new subdirectory, and says so.
  void set_earlier_results_aside(Log &log) const;

  /// Collective. The first rank writes, as write_file() and append_to_file() do.
  void write(const std::string &name, const std::string &content) const;
  void append(const std::string &name, const std::string &content) const;

  const std::filesystem::path path;

  const MPI_Comm communicator;

private:
  int lock = -1;
};

} // namespace Embrittle
