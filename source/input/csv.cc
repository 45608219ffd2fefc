#include "csv.h"

#include <embrittle/base/text.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace Embrittle {
namespace {
/// Reads the cell at `at`, and leaves that at the mark after it.
std::string read_cell(const std::string_view text, const char separator, std::size_t &at) {
  const std::string ends = {separator, '\n'};
  const auto after_blanks = [&](const std::size_t from) {
    return std::min(text.find_first_not_of(' ', from), text.size());
  };
  if (std::size_t next = after_blanks(at); next < text.size() && text[next] == '"') {
    std::string cell;
    for (std::size_t quote = 0; (quote = text.find('"', next + 1)) != text.npos; cell += '"') {
      cell += text.substr(next + 1, quote - next - 1);
      next = quote + 1;
      if (const std::size_t end = after_blanks(next);
          end == text.size() || ends.find(text[end]) != ends.npos) {
        at = end;
        return cell;
      }
      if (text[next] != '"')
        break;
    }
  }
  const std::size_t start = std::exchange(at, std::min(text.find_first_of(ends, at), text.size()));
  return std::string(text.substr(start, at - start));
}

/// Takes out the marks between groups of three digits, unless the only one may be a decimal mark.
void ungroup(std::string &cell) {
  const auto digits_end = [&](const std::size_t from) {
    return std::min(cell.find_first_not_of("0123456789", from), cell.size());
  };
  const std::size_t first = cell.find_first_of("+-") == 0 ? 1 : 0, start = digits_end(first);
  if (start == first || start > first + 3 || start == cell.size() || cell[first] == '0')
    return;
  const char mark = cell[start];
  std::size_t end = start;
  while (end < cell.size() && cell[end] == mark && digits_end(end + 1) == end + 4)
    end += 4;
  const bool has_decimals = end < cell.size() && (cell[end] == '.' || cell[end] == ',');
  const bool is_clear = mark == ' ' || mark == '\'' ||
                        ((mark == '.' || mark == ',') && (end > start + 4 || has_decimals));
  if (is_clear && end > start && (end == cell.size() || (has_decimals && cell[end] != mark)))
    cell.erase(std::remove(cell.begin(), cell.end(), mark), cell.end());
}
} // namespace

std::vector<CsvRecord> split_records(const std::string_view text, const char separator,
                                     std::vector<unsigned int> *comments) {
  std::vector<CsvRecord> records;
  unsigned int line = 1;
  bool follows_gap = false;
  for (std::size_t at = 0; at < text.size(); ++at, ++line) {
    if (text.substr(at, 2) == "# ") {
      if (comments != nullptr)
        comments->push_back(line);
      at = std::min(text.find('\n', at), text.size());
      continue;
    }
    CsvRecord record{line, {}, follows_gap};
    for (;; ++at) {
      const std::string cell = read_cell(text, separator, at);
      line += std::count(cell.begin(), cell.end(), '\n');
      record.cells.push_back(trim(cell));
      if (at == text.size() || text[at] == '\n')
        break;
    }
    while (!record.cells.empty() && record.cells.back().empty())
      record.cells.pop_back();
    follows_gap = record.cells.empty();
    if (!follows_gap)
      records.push_back(std::move(record));
  }
  return records;
}

std::optional<double> cell_as_number(std::string cell) {
  ungroup(cell);
  for (char &letter : cell)
    letter = letter == ',' ? '.' : (letter == 'd' || letter == 'D' ? 'e' : letter);
  const auto value = read_plain_number(cell);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::size_t count_numbers(const std::vector<std::string> &cells) {
  return std::count_if(cells.begin(), cells.end(),
                       [](const auto &cell) { return cell_as_number(cell).has_value(); });
}

} // namespace Embrittle
