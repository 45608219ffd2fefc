#pragma once

#include <filesystem>
#include <string>

namespace Embrittle {

/// Its bytes; none if there is no such file.
std::string content_of(const std::filesystem::path &file);

/// Replaces a file as a whole or not at all. Throws RunError, for instance if the disk is full.
void write_file(const std::filesystem::path &file, const std::string &content);

/// Throws RunError, and then leaves the file as it was.
void append_to_file(const std::filesystem::path &file, const std::string &content);

[[noreturn]] void fail_to_write(const std::filesystem::path &file, const std::string &reason);

} // namespace Embrittle
