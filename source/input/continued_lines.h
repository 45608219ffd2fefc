#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace Embrittle {

/// One statement from the lines that backslashes join, given without those. A number, a name or a
/// path goes on where it broke off, while words that must be apart stay so. Paths start from
/// `directory`.
std::string join_continued_lines(const std::vector<std::string> &lines,
                                 const std::filesystem::path &directory);

} // namespace Embrittle
