#pragma once

#include <deal.II/base/point.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace Embrittle {

std::string trim(const std::string &text);

/// Lower case without blanks, hyphens or underscores: the form in which names are compared.
std::string comparable(const std::string &name);

/// Splits at each `separator` outside parentheses, and outside quotes that start a part. Parts are
/// trimmed, and empty ones dropped.
std::vector<std::string> split(const std::string &text, char separator);

std::string join(const std::vector<std::string> &parts, const std::string &separator = ", ");

bool is_among(const std::string &name, const std::vector<std::string> &names);

/// The candidate that is nearest to `name` in spelling; empty if there are none.
std::string nearest(const std::string &name, const std::vector<std::string> &candidates);

/// " Did you mean 'x'?", if one of the candidates is near to `name`; else empty.
std::string did_you_mean(const std::string &name, const std::vector<std::string> &candidates);

/// did_you_mean() and " The choices are: x, y.", to end a message about an unknown name.
std::string suggest(const std::string &name, const std::vector<std::string> &choices);

/// CRC-32.
std::uint32_t checksum(std::string_view bytes);

/// The number that all of `text` spells, if it does. It need not be finite.
std::optional<double> read_plain_number(const std::string &text);

std::string format_number(double value, int digits = 6);

/// As "10 MPa". The unit may be empty.
std::string format_quantity(double value, const std::string &unit, int digits = 6);

/// A time in seconds, with hours beside it if it is long.
std::string describe_time(double seconds);

/// As "(0.5, 1)".
template <int dim>
std::string format_point(const dealii::Point<dim> &point) {
  std::vector<std::string> coordinates;
  for (unsigned int d = 0; d < dim; ++d)
    coordinates.push_back(format_number(point[d]));
  return "(" + join(coordinates) + ")";
}

} // namespace Embrittle
