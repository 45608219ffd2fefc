#include "table_reader.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "encoding.h"
#include "unit.h"

#include <regex>

namespace Embrittle {
namespace {
Table read_table(const Parameters &parameters, const std::string &path,
                 const std::filesystem::path &file) {
  try {
    return {read_text_file(file, 10000000), file.string()};
  } catch (const InputError &error) {
    parameters.fail(path, error.what());
  }
}

std::filesystem::path only_file(const Parameters &parameters, const std::string &path) {
  const auto files = parameters.files(path);
  if (files.size() != 1)
    parameters.fail(path, "give the name of one file.");
  return files[0];
}

/// Those at the end of its name, but for letters and words that mostly stand there for other
/// things.
std::vector<std::string> likely_units_in(const Heading &heading) {
  std::vector<std::string> units;
  for (const std::string &ending : heading.units_in_name())
    if (ending.size() > 1 && ending != "min" && ending != "in")
      units.push_back(ending);
  return units;
}

/// As "3 rows are left out, as each is a comment (lines 1, 4-5)".
std::string describe_left_out(const std::string &reason, std::vector<unsigned int> lines) {
  if (lines.size() == 1)
    return "line " + std::to_string(lines[0]) + " " + reason + ", and is left out";
  constexpr std::size_t most_stretches = 12;
  std::sort(lines.begin(), lines.end());
  std::vector<std::string> stretches;
  std::size_t first = 0;
  for (std::size_t last = 0; first < lines.size() && stretches.size() < most_stretches;
       first = ++last) {
    while (last + 1 < lines.size() && lines[last + 1] == lines[last] + 1)
      ++last;
    stretches.push_back(std::to_string(lines[first]) +
                        (last > first ? "-" + std::to_string(lines[last]) : ""));
  }
  return std::to_string(lines.size()) + " rows are left out, as each " + reason + " (lines " +
         join(stretches) +
         (first < lines.size() ? ", and more up to " + std::to_string(lines.back()) : "") + ")";
}
} // namespace

TableReader::TableReader(const Parameters &parameters, std::string path,
                         const std::filesystem::path &file, const std::size_t number)
    : parameters(parameters), path(std::move(path)),
      table(read_table(parameters, this->path, file)), number(number) {
  for (std::size_t i = 0; i < table.names.size(); ++i)
    headings.emplace_back(table.names[i], i < table.units.size() ? table.units[i] : "");
}

TableReader::TableReader(const Parameters &parameters, const std::string &path)
    : TableReader(parameters, path, only_file(parameters, path)) {}

void TableReader::fail(const std::string &message) const {
  parameters.fail(path, table.source + ": " + message);
}

void TableReader::fail_at(const std::size_t row, const std::string &message) const {
  parameters.fail(path, table.place_of(row) + ": " + message);
}

std::string TableReader::list(const std::vector<std::size_t> &columns) const {
  std::vector<std::string> texts;
  for (const std::size_t column : columns)
    texts.push_back("'" + headings[column].text + "'");
  return join(texts);
}

std::size_t TableReader::named(const std::string &name, const std::string &parameter) {
  const Heading wanted(name);
  const std::vector<std::function<bool(const Heading &)>> tests = {
      [&](const Heading &heading) { return heading.text == name; },
      [&](const Heading &heading) { return comparable(heading.text) == comparable(name); },
      [&](const Heading &heading) { return comparable(heading.name) == comparable(wanted.name); }};
  for (const auto &matches : tests) {
    const auto found = std::find_if(headings.begin(), headings.end(), matches);
    if (found == headings.end())
      continue;
    if (std::any_of(found + 1, headings.end(), matches))
      fail("two columns are named '" + name + "'. Rename one.");
    if (!wanted.unit.empty() && comparable(found->text) != comparable(name)) {
      if (is_unit(found->unit) && found->unit != wanted.unit)
        parameters.fail(parameter, table.source + " has '" + wanted.name + "' in " + found->unit +
                                       ". Leave the unit out here.");
      found->unit = wanted.unit;
    }
    return found - headings.begin();
  }
  parameters.fail(parameter, table.source + ": there is no column '" + name + "'." +
                                 suggest(name, table.names));
}

std::size_t TableReader::take(const std::size_t column, const std::string &what) {
  if (!taken.insert(column).second)
    fail(list({column}) + " cannot be " + what + " too. Name another column.");
  note(list({column}) + " is " + what);
  return column;
}

std::optional<std::size_t> TableReader::chosen(const ColumnRole &role) {
  const std::vector<std::string> names = parameters.list(role.parameter);
  if (names.size() > 1 && names.size() != parameters.files(path).size())
    parameters.fail(role.parameter, "give one name, or one for each file of " + path + ".");
  const std::string name = names.empty() ? "automatic" : names[names.size() > 1 ? number : 0];
  if (comparable(name) == "automatic")
    return std::nullopt;
  return take(named(name, role.parameter), role.what);
}

std::optional<std::size_t> TableReader::find(const ColumnRole &role) {
  if (comparable(parameters.text(role.parameter)) == "none")
    return std::nullopt;
  if (const auto column = chosen(role))
    return column;
  std::map<int, std::vector<std::size_t>> by_fit;
  for (std::size_t column = 0; column < headings.size(); ++column)
    if (const int fit = is_taken(column) ? 0 : role.fit(headings[column]); fit > 0)
      by_fit[fit].push_back(column);
  if (by_fit.empty())
    return std::nullopt;
  const std::vector<std::size_t> &best = by_fit.rbegin()->second;
  if (best.size() > 1)
    fail("each of " + list(best) + " may be " + role.what + ". Set " + role.parameter +
         " to one of them.");
  return take(best[0], role.what);
}

std::size_t TableReader::require(const ColumnRole &role) {
  if (const auto column = find(role))
    return *column;
  fail("no name tells which column is " + role.what + ". Set " + role.parameter + " to one of " +
       join(table.names) + ".");
}

bool TableReader::counts_rows(const std::size_t column) const {
  const auto first = cell_as_number(table.cell(0, column));
  for (std::size_t row = 0; first && row < table.n_rows(); ++row)
    if (cell_as_number(table.cell(row, column)) != *first + row)
      return false;
  return first && (*first == 0 || *first == 1);
}

std::vector<std::size_t> TableReader::open_columns() const {
  std::vector<std::size_t> open;
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const Heading &heading = headings[column];
    // The two rows 0 and 1 may well be values.
    const bool is_label =
        heading.words.empty() ||
        heading.has_word(
            {"id", "no", "nr", "number", "index", "row", "run", "specimen", "sample", "test"}) ||
        (heading.unit.empty() && (table.n_rows() > 2 || table.cell(0, column) == "1") &&
         counts_rows(column));
    std::size_t n_numbers = 0;
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      n_numbers += cell_as_number(table.cell(row, column)) ? 1 : 0;
    if (!is_taken(column) && 2 * n_numbers > table.n_rows() && !is_label)
      open.push_back(column);
  }
  return open;
}

std::string TableReader::bare_unit(const std::size_t column) const {
  return is_unit(headings[column].unit) ? Unit::of(headings[column].unit).bare_unit() : "";
}

void TableReader::refuse_unit_in_name(const std::size_t column) const {
  const Heading &heading = headings[column];
  if (!heading.is_bare())
    return;
  std::vector<std::string> endings = likely_units_in(heading);
  if (const std::string degrees = heading.unit_like("K"); !degrees.empty())
    endings.push_back(degrees);
  for (const std::string &ending : endings)
    if (const Unit unit = Unit::of(ending);
        std::abs(unit.convert(1, ending, unit.bare_unit()) - 1) > 1e-12)
      fail("the column " + list({column}) + " may be in " + ending + ". Name it '" + heading.name +
           " (" + ending + ")' to have it converted, or '" + heading.name +
           " (-)' for its numbers as they are.");
}

std::vector<double> TableReader::values(const std::size_t column,
                                        const std::optional<std::string> &target,
                                        const Table::Gaps gaps) {
  converted.insert(column);
  const std::string unit = target ? headings[column].unit_like(*target) : headings[column].unit;
  const std::string place = "the column " + list({column});
  if (!unit.empty() && !Quantity::read("1 " + unit))
    fail(place + " is in '" + unit +
         "', which is no known unit. Correct it, or convert the column and leave it out.");
  if (target && unit.empty())
    for (const std::string &ending : likely_units_in(headings[column]))
      fail(place + " ends in '" + ending + "', which is no unit like " +
           (target->empty() ? "that of a pure number" : *target) +
           ". Choose another column, or put its unit in brackets.");
  if (static const std::regex scaled(R"([x*] ?(1[eE]|10\^)[-+]?\d)");
      std::regex_search(headings[column].text, scaled))
    fail(place +
         " has a power of ten, which may multiply or divide its numbers. Save them without it.");
  std::vector<double> numbers;
  try {
    numbers = table.column_at(column, gaps);
  } catch (const InputError &error) {
    parameters.fail(path, error.what());
  }
  if (unit.empty())
    return numbers;
  const Unit from = Unit::of(unit);
  const std::string to = target.value_or(from.bare_unit());
  try {
    const double zero = from.convert(0, unit, to), one = from.convert(1, unit, to);
    if (zero != 0 || std::abs(one - 1) > 1e-12)
      note(place + " is converted from " + unit +
           (zero != 0 ? " to " + to : ", of which 1 is " + format_quantity(one, to)));
    for (double &number : numbers)
      number = zero + number * (one - zero);
  } catch (const InputError &error) {
    fail("in " + place + ", " + error.what());
  }
  return numbers;
}

Table::Gaps TableReader::gaps_of_log() const {
  constexpr std::size_t shortest_log = 50;
  return table.n_rows() < shortest_log ? Table::Gaps::refused : Table::Gaps::allowed;
}

std::vector<std::size_t>
TableReader::complete_rows(const std::vector<const std::vector<double> *> &columns) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.n_rows(); ++row)
    if (std::any_of(columns.begin(), columns.end(),
                    [&](const auto *column) { return std::isnan((*column)[row]); }))
      leave_out(row, "lacks a value", true);
    else
      rows.push_back(row);
  if (rows.empty())
    fail("no row has a number in each column that is used. Check those columns.");
  return rows;
}

void TableReader::leave_out(const std::size_t row, const std::string &reason, const bool warns) {
  table.left_out[reason].push_back(table.line_of(row));
  if (warns)
    alarming_reasons.insert(reason);
}

void TableReader::report() const {
  std::vector<std::string> parts = {"read " + std::to_string(table.n_rows()) +
                                    (table.n_rows() == 1 ? " row of " : " rows of ") +
                                    table.source};
  parts.insert(parts.end(), notes.begin(), notes.end());
  std::vector<std::size_t> unused;
  for (const std::size_t column : open_columns())
    if (converted.count(column) == 0)
      unused.push_back(column);
  if (!unused.empty())
    parts.push_back(list(unused) + (unused.size() == 1 ? " is" : " are") + " not used");
  for (const auto &[reason, lines] : table.left_out)
    if (alarming_reasons.count(reason) > 0)
      parameters.warn(path, table.source + ", " + describe_left_out(reason, lines) + ".");
    else if (!lines.empty())
      parts.push_back(describe_left_out(reason, lines));
  parameters.note(path, join(parts, "; ") + ".");
  constexpr std::size_t most_warnings = 8;
  for (std::size_t i = 0; i < table.warnings.size() && i < most_warnings; ++i)
    parameters.warn(path, table.source + ", " + table.warnings[i]);
}

} // namespace Embrittle
