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

private:
  const char *file;
  int line;
};

} // namespace Embrittle
