#pragma once

#include "../base/scoped_hook.h"

#include <filesystem>

namespace Embrittle {

/// Hears of each file that this rank reads, or would read if it were there.
using InputFileWatch = ScopedHook<struct OnInputFile, const std::filesystem::path &>;

/// For a file that is not read through read_text_file().
inline void note_input_file(const std::filesystem::path &file) {
  InputFileWatch::call(file);
}

/// Whether there is such a file or folder. A name that is none, as one too long, throws nothing.
inline bool is_there(const std::filesystem::path &path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

} // namespace Embrittle
