#pragma once

#include <deal.II/base/mpi.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace Embrittle {

/// What a run says: on the screen and in a file, from the first rank alone. Nothing here is
/// collective.
class Log {
public:
  /// Without the screen, lines go only to the file of attach().
  explicit Log(MPI_Comm communicator, bool use_screen = true);

  /// Also writes to `file` from now on, starting with what was said before.
  void attach(const std::filesystem::path &file);

  /// Adds the line end.
  void print(const std::string &line);
  /// For a line that reaches the screen another way.
  void record(const std::string &line);

private:
  bool is_first_rank, use_screen;
  std::string backlog;
  std::ofstream stream;
};

} // namespace Embrittle
