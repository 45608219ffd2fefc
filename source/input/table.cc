#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/encoding.h>
#include <embrittle/input/table.h>

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
std::vector<std::string> split_cells(const std::string &line, const char separator) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (const char letter : line)
    if (letter == '"')
      is_quoted = !is_quoted;
    else if (letter == separator && !is_quoted)
      cells.emplace_back();
    else
      cells.back() += letter;
  for (std::string &cell : cells)
    cell = trim(plain_punctuation(cell));
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
  return cells;
}

std::optional<double> to_number(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  std::replace_if(
      cell.begin(), cell.end(), [](const char c) { return c == 'd' || c == 'D'; }, 'e');
  char *rest = nullptr;
  const double value = std::strtod(cell.c_str(), &rest);
  return cell.empty() || *rest != '\0' || !std::isfinite(value) ? std::nullopt
                                                                : std::optional(value);
}

std::size_t count_numbers(const std::vector<std::string> &cells) {
  return std::count_if(cells.begin(), cells.end(),
                       [](const auto &cell) { return to_number(cell).has_value(); });
}

/// Such as 1,701: it may have a decimal comma, or a thousands separator.
bool may_be_thousands(const std::string &cell, const char mark) {
  const std::size_t at = cell.find(mark), first = cell.find_first_not_of("+-");
  return at != std::string::npos && at > first && at <= first + 3 && cell[first] != '0' &&
         cell.size() == at + 4 && cell.find_first_not_of("0123456789", at + 1) == std::string::npos;
}
} // namespace

Table Table::read(const std::filesystem::path &file) {
  return {read_text_file(file, 10000000), file.string()};
}

Table::Table(const std::string &text, std::string source) : source(std::move(source)) {
  std::vector<std::string> lines;
  boost::split(lines, text, boost::is_any_of("\n"));
  // A comma may be a decimal one, so it separates only if nothing else does.
  const auto n_rows_with = [&](const char mark) {
    return std::count_if(lines.begin(), lines.end(), [&](const std::string &line) {
      const auto cells = split_cells(line, mark);
      return cells.size() > 1 && count_numbers(cells) > 0;
    });
  };
  for (const char mark : {'|', '\t', ';'})
    if (n_rows_with(mark) > 0 && 2 * n_rows_with(mark) >= n_rows_with(separator))
      separator = mark;

  // The header is the last line of words before the numbers, but for a line of units.
  for (unsigned int number = 1; number <= lines.size(); ++number) {
    const auto cells = split_cells(lines[number - 1], separator);
    // A spreadsheet's error, such as #N/A, is no comment.
    if (cells.empty() || boost::starts_with(cells[0], "# "))
      continue;
    const bool is_units = !names.empty() && (cells.back().find_first_of("([") == 0 ||
                                             std::count(cells.begin(), cells.end(), "-") > 0);
    if (!rows.empty() || (count_numbers(cells) > 0 && names.size() > 1))
      rows.push_back({number, cells});
    else if (cells.size() >= names.size() && count_numbers(cells) == 0 && !is_units)
      names = cells;
    else if (is_units)
      units = cells;
  }
  if (rows.empty())
    throw InputError(this->source + ": there is no header with rows of numbers below it. Save at " +
                     "least two columns, with their names on top, as CSV.");
  for (const Row &row : rows)
    if (row.cells.size() > names.size())
      throw InputError(
          this->source + ", line " + std::to_string(row.line) + ": there are more " +
          "cells than names in the header. With decimal commas, separate cells by ';'.");
}

std::vector<double> Table::column(const std::string &name) const {
  const auto matches = [&](const std::string &known) {
    return comparable(known) == comparable(name);
  };
  const std::size_t index = std::find_if(names.begin(), names.end(), matches) - names.begin();
  if (index == names.size())
    throw InputError(source + ": there is no column '" + name + "'." + suggest(name, names));
  if (std::count_if(names.begin(), names.end(), matches) > 1)
    throw InputError(source + ": two columns are named '" + name + "'. Rename one.");

  // A mark is the file's decimal one if some number shows it to be, as 0,25 does.
  const auto is_decimal = [&](const char mark) {
    for (const Row &row : rows)
      for (const std::string &cell : row.cells)
        if (to_number(cell) && cell.find(mark) != std::string::npos &&
            !may_be_thousands(cell, mark))
          return true;
    return false;
  };
  const bool has_commas = is_decimal(','), has_points = is_decimal('.');

  std::vector<double> values;
  for (const Row &row : rows) {
    const std::string cell = index < row.cells.size() ? row.cells[index] : "";
    const std::string place = source + ", line " + std::to_string(row.line) + ": '" + cell +
                              "' in the column '" + names[index] + "' ";
    const auto value = to_number(cell);
    if (!value)
      throw InputError(place + "is not a number. Mend the cell, or remove the row.");
    if ((may_be_thousands(cell, ',') && (has_points || !has_commas)) ||
        (may_be_thousands(cell, '.') && has_commas))
      throw InputError(place + "may have a thousands separator. Save the numbers without them.");
    values.push_back(*value);
  }
  return values;
}

} // namespace Embrittle
