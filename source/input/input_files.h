#pragma once

#include "base/scoped_hook.h"

#include <filesystem>
#include <set>

namespace Embrittle {

/// Hears of each file that this rank reads, or would read if it were there.
using InputFileWatch = ScopedHook<struct OnInputFile, const std::filesystem::path &>;

/// All files that this rank has read, by their real paths. No output may move or replace one.
inline std::set<std::filesystem::path> &input_files() {
  static std::set<std::filesystem::path> files;
  return files;
}

/// For a file that is not read through read_text_file().
inline void note_input_file(const std::filesystem::path &file) {
  std::error_code absent;
  input_files().insert(std::filesystem::canonical(file, absent));
  InputFileWatch::call(file);
}

/// Whether there is such a file or folder. A name that is none, as one too long, throws nothing.
inline bool is_there(const std::filesystem::path &path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

} // namespace Embrittle
