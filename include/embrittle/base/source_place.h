#pragma once

#include <filesystem>
#include <string>

namespace Embrittle {

/// As a default argument, the line of the source that makes the call. For messages.
class SourcePlace {
public:
  SourcePlace(const char *file = __builtin_FILE(), const int line = __builtin_LINE()) // NOLINT
      : file(file), line(line) {}

  std::string describe() const {
    return std::filesystem::path(file).filename().string() + ", line " + std::to_string(line);
  }

  /// Whether it is below the folder of that name, as the compiler was given it.
  bool is_within(const std::filesystem::path &folder) const {
    return std::string(file).rfind((folder / "").string(), 0) == 0;
  }

private:
  const char *file;
  int line;
};

} // namespace Embrittle
