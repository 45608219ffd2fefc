#include <embrittle/base/text.h>
#include <embrittle/output/record.h>

#include <boost/algorithm/string.hpp>

#include <cmath>

namespace Embrittle {
namespace {

std::string csv_text(std::string text) {
  // A spreadsheet would run such a cell as a formula.
  if (text.find_first_of("=+-@\t\r") == 0)
    text = "'" + text;
  if (text.find_first_of(",\"\n\r;") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

std::string csv_cell(const Record::Value &value, const int digits) {
  if (const auto *text = std::get_if<std::string>(&value))
    return csv_text(*text);
  const auto *number = std::get_if<double>(&value);
  return number != nullptr && std::isfinite(*number) ? format_number(*number, digits) : "";
}
} // namespace

int Record::digits_of(const std::string &name, const int usual) const {
  return unit(name) == "s" ? std::max(usual, time_digits) : usual;
}

void Record::set(const std::string &name, Value value, const std::string &unit) {
  set(name, std::move(value));
  if (unit.empty())
    units.erase(name);
  else
    units[name] = unit;
}

void Record::set_all(const Record &other) {
  for (const auto &[name, value] : other.entries)
    set(name, value, other.unit(name));
}

std::string Record::unit(const std::string &name) const {
  const auto found = units.find(name);
  return found == units.end() ? "" : found->second;
}

void Record::set(const std::string &name, Value value) {
  for (auto &entry : entries)
    if (entry.first == name) {
      entry.second = std::move(value);
      return;
    }
  entries.emplace_back(name, std::move(value));
}

Record::Value Record::get(const std::string &name) const {
  for (const auto &entry : entries)
    if (entry.first == name)
      return entry.second;
  return {};
}

bool Record::has_key(const std::string &name) const {
  return std::any_of(entries.begin(), entries.end(),
                     [&](const auto &entry) { return entry.first == name; });
}

std::string Record::csv_header() const {
  std::vector<std::string> cells;
  for (const auto &entry : entries)
    cells.push_back(csv_text(entry.first));
  return join(cells, ",") + '\n';
}

std::string Record::csv_row() const {
  std::vector<std::string> cells;
  for (const auto &entry : entries)
    cells.push_back(csv_cell(entry.second, digits_of(entry.first)));
  return join(cells, ",") + '\n';
}

Record columns_of(const std::vector<Record> &rows) {
  // The fullest row sets the order of the columns.
  Record blank = *std::max_element(rows.begin(), rows.end(), [](const Record &a, const Record &b) {
    return a.entries.size() < b.entries.size();
  });
  for (const Record &row : rows) {
    for (const auto &entry : row.entries)
      blank.set(entry.first, {});
    blank.units.insert(row.units.begin(), row.units.end());
  }
  return blank;
}

std::string csv_table(const std::vector<Record> &rows) {
  const Record blank = columns_of(rows);
  std::string text = blank.csv_header();
  for (const Record &row : rows) {
    Record full = blank;
    for (const auto &[name, value] : row.entries)
      full.set(name, value);
    text += full.csv_row();
  }
  return text;
}

} // namespace Embrittle
