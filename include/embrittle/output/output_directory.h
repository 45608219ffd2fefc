#pragma once

#include <embrittle/output/log.h>
#include <embrittle/output/record.h>

#include <memory>
#include <set>

namespace Embrittle {

/// The directory of one run or study, which no other can use meanwhile. It knows which of its files
/// are results, and neither moves nor replaces any other. All functions are collective, and the
/// first rank writes.
class OutputDirectory {
public:
  /// Creates and locks it. Throws InputError if it cannot be written, or is in use.
  OutputDirectory(std::filesystem::path directory, MPI_Comm communicator, Log &log);
  OutputDirectory(const OutputDirectory &) = delete;
  OutputDirectory &operator=(const OutputDirectory &) = delete;
  ~OutputDirectory();

  /// Throws InputError if a file of the user's has one of these names, or one that every run and
  /// study writes.
  void require_free(std::vector<std::string> names) const;
  /// Moves the results of an earlier run into a new subdirectory, but for those `kept`, and says
  /// so.
  void set_earlier_results_aside(const std::set<std::string> &kept = {}) const;
  /// From now on, the log goes to log.txt too.
  void begin_log() const;

  /// As write_file() and append_to_file(). If the user has a file of that name, the result gets
  /// another, with a warning. Throws RunError.
  /// @{
  void write(const std::string &name, const std::string &content) const;
  void append(const std::string &name, const std::string &content) const;
  /// As CSV, with their units. There must be a row at least.
  void write_table(const std::string &name, const std::vector<Record> &rows) const;
  /// @}
  void write_summary(const Record &summary) const;
  /// Puts the units of a file's columns into units.json.
  void write_units(const std::string &name, const Record &columns) const;
  /// For a file that is written again and again, or for a folder of results.
  void claim(const std::string &name) const;

  const std::filesystem::path path;

  const MPI_Comm communicator;

private:
  struct Contents;
  Log &log;
  int lock = -1;
  std::unique_ptr<Contents> contents; ///< on the first rank

  /// `name`, unless that is the user's.
  std::string free_name(const std::string &name) const;
};

} // namespace Embrittle
