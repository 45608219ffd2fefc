#pragma once

#include <optional>
#include <string>
#include <vector>

namespace Embrittle {

struct CsvRecord {
  unsigned int line;              ///< that it starts on
  std::vector<std::string> cells; ///< trimmed, and without the empty ones at the end
  bool follows_gap = false;       ///< an empty row
};

/// The rows that are not empty, by RFC 4180. A quote that does not enclose a whole cell is a plain
/// character, as an inch mark is. Lines that start with "# " go to the `comments`.
std::vector<CsvRecord> split_records(std::string_view text, char separator,
                                     std::vector<unsigned int> *comments = nullptr);

/// With a decimal point or comma. Digits may be in groups where that allows only one reading, as in
/// 1,388.25 or 1 388.
std::optional<double> cell_as_number(std::string cell);

std::size_t count_numbers(const std::vector<std::string> &cells);

} // namespace Embrittle
