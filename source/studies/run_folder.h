#pragma once

// What a study keeps in the folder of a run, to know on --resume whether that run still stands.

#include <embrittle/output/record.h>

#include "../input/input_files.h"

#include <set>

namespace Embrittle {

/// Empty if there is no such file.
std::string content_of(const std::filesystem::path &file);
std::uint32_t checksum_of_file(const std::filesystem::path &file);

/// The summary of a run that has one, with the other columns of its last row, and its folder `run`.
Record read_result(const std::filesystem::path &folder);

/// While it lives, lists in the folder of a run each file that this rank reads. Names start from
/// `origin`, so that a study may move with its inputs.
class InputList {
public:
  InputList(const std::filesystem::path &folder, const std::filesystem::path &origin);

  /// Whether all files of a folder's list are as they were.
  static bool is_unchanged(const std::filesystem::path &folder,
                           const std::filesystem::path &origin);
  static constexpr const char *name = ".files";

private:
  std::set<std::filesystem::path> listed;
  InputFileWatch watch;
};

} // namespace Embrittle
