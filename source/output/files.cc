#include "files.h"

#include <embrittle/base/errors.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace Embrittle {
namespace fs = std::filesystem;

namespace {
bool write_stream(const fs::path &file, const std::string &content, const std::ios::openmode mode) {
  std::ofstream stream(file, mode | std::ios::binary);
  stream << content;
  stream.close();
  return !stream.fail();
}
} // namespace

std::string content_of(const fs::path &file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

void fail_to_write(const fs::path &file, const std::string &reason) {
  throw RunError("Cannot write '" + file.string() + "': " + reason +
                 ". Free some space, or choose another Output directory.");
}

void write_file(const fs::path &file, const std::string &content) {
  const fs::path draft = file.parent_path() / ("." + file.filename().string() + ".part");
  std::error_code error;
  if (!write_stream(draft, content, std::ios::trunc)) {
    const std::string reason = std::strerror(errno);
    fs::remove(draft, error);
    fail_to_write(file, reason);
  }
  fs::rename(draft, file, error);
  if (error)
    fail_to_write(file, error.message());
}

void append_to_file(const fs::path &file, const std::string &content) {
  std::error_code error;
  const std::uintmax_t size = fs::exists(file, error) ? fs::file_size(file, error) : 0;
  if (write_stream(file, content, std::ios::app))
    return;
  const std::string reason = std::strerror(errno);
  fs::resize_file(file, size, error);
  fail_to_write(file, reason);
}

} // namespace Embrittle
