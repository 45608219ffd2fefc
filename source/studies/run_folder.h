#pragma once

// What a study keeps in the folder of a run, to know on --resume whether that run still stands.

#include <embrittle/output/output_directory.h>

#include "input/input_files.h"

#include <set>

namespace Embrittle {

std::uint32_t checksum_of_file(const std::filesystem::path &file);

/// Sets aside what a run with other input has left there. Collective.
void start_run_folder(const OutputDirectory &folder, const std::string &fingerprint);

/// The summary of an earlier job's run, with its last row. None if that cannot be read, as after a
/// full disk.
std::optional<Record> read_result(const std::filesystem::path &folder);

/// As far as the run got. One that left no summary gets one, if there is room.
Record result_of_failed_run(const std::filesystem::path &folder, const std::string &message);

/// While it lives, lists in the folder of a run each file that this rank reads. Names start from
/// `origin`, so that a study may move with its inputs.
class InputList {
public:
  InputList(const std::filesystem::path &folder, const std::filesystem::path &origin);

  /// Whether all files of a folder's list are as they were.
  static bool is_unchanged(const std::filesystem::path &folder,
                           const std::filesystem::path &origin);

private:
  std::set<std::filesystem::path> listed;
  InputFileWatch watch;
};

} // namespace Embrittle
