#pragma once

#include <embrittle/input/parameters.h>

#include <iosfwd>

namespace Embrittle {

/// One `set` line, or one override from the command line.
struct Setting {
  std::string path;
  std::string value;
  Origin origin;
};

constexpr std::uintmax_t max_parameter_file_bytes = 1000000;

/// The `set` lines of a file and of those it includes, in order.
std::vector<Setting> read_parameter_file(const std::filesystem::path &file);

/// A parameter file that repeats the case.
void write_values_in_use(const Parameters &parameters, std::ostream &out);

/// A parameter file with every default, and its documentation as comments.
void write_documented_defaults(const Parameters &parameters, std::ostream &out);

} // namespace Embrittle
