#pragma once

#include <filesystem>
#include <functional>

namespace Embrittle {

/// While it lives, hears of each file that this rank reads, or would read if it were there.
class InputFileWatch {
public:
  explicit InputFileWatch(std::function<void(const std::filesystem::path &)> listener);
  InputFileWatch(const InputFileWatch &) = delete;
  InputFileWatch &operator=(const InputFileWatch &) = delete;
  ~InputFileWatch();
};

/// For a file that is not read through read_text_file().
void note_input_file(const std::filesystem::path &file);

/// Whether there is such a file or folder. A name that is none, as one too long, throws nothing.
inline bool is_there(const std::filesystem::path &path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

} // namespace Embrittle
