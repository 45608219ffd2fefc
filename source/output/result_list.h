#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace Embrittle {

/// What runs have written into a directory, by its hidden file .results. All else there is the
/// user's, and so is a result that they have edited, or that the case reads. doc/output.md has the
/// format. Nothing here communicates.
class ResultList {
public:
  explicit ResultList(std::filesystem::path directory);

  /// These come before the file is written, and throw RunError.
  /// @{
  void add(const std::string &name, const std::string &content);
  /// A file whose content does not stay, or one of the folders "solution", "checkpoints" and
  /// "runs".
  void add_changing(const std::string &name);
  /// @}

  /// Whether `name` is a result as it was written.
  bool has(const std::string &name) const;
  /// A file of the user's that writing `name` would replace; empty if there is none.
  std::filesystem::path obstacle_to(const std::string &name) const;

  /// Moves all results but those in `kept`. Returns whether there were any.
  bool move_to(const std::filesystem::path &folder, const std::set<std::string> &kept = {});

private:
  std::filesystem::path directory;
  std::map<std::string, std::set<std::string>> checksums;

  void add_line(const std::string &name, const std::string &sum);
  void adopt_first_release();
  bool move_entry(const std::string &name, const std::filesystem::path &folder) const;
};

/// Whether a file is named like those of "solution" and "checkpoints".
bool is_file_of_step(const std::filesystem::path &file);

/// The files in the folder of a study's run that tell whether it still stands.
inline const std::string fingerprint_file = ".input", input_list_file = ".files";

} // namespace Embrittle
