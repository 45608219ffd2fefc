#include <embrittle/base/text.h>
#include <embrittle/output/record.h>

#include <boost/algorithm/string.hpp>
#include <boost/property_tree/json_parser.hpp>

#include <array>
#include <cmath>
#include <cstdio>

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

std::string json_text(const std::string &text) {
  std::string escaped = "\"";
  for (const char letter : text)
    if (letter == '"' || letter == '\\') {
      escaped += {'\\', letter};
    } else if (static_cast<unsigned char>(letter) < ' ') {
      std::array<char, 8> code{};
      std::snprintf(code.data(), code.size(), "\\u%04x", letter);
      escaped += code.data();
    } else {
      escaped += letter;
    }
  return escaped + '"';
}

std::string format(const Record::Value &value, std::string (*quote)(std::string),
                   const char *nothing, const int digits) {
  if (const auto *text = std::get_if<std::string>(&value))
    return quote(*text);
  const auto *number = std::get_if<double>(&value);
  return number != nullptr && std::isfinite(*number) ? format_number(*number, digits) : nothing;
}

/// A short pulse late in a long run needs more digits than any other value.
int digits_for(const std::string &name, const int usual) {
  const bool is_time = name == "time" || name == "time_at_peak" || boost::ends_with(name, "_time");
  return is_time ? std::max(usual, Record::time_digits) : usual;
}
} // namespace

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
    cells.push_back(format(entry.second, csv_text, "", digits_for(entry.first, usual_digits)));
  return join(cells, ",") + '\n';
}

std::string csv_table(const std::vector<Record> &rows) {
  // The fullest row sets the order of the columns.
  Record blank = *std::max_element(rows.begin(), rows.end(), [](const Record &a, const Record &b) {
    return a.entries.size() < b.entries.size();
  });
  for (const Record &row : rows)
    for (const auto &entry : row.entries)
      blank.set(entry.first, {});
  std::string text = blank.csv_header();
  for (const Record &row : rows) {
    Record full = blank;
    for (const auto &[name, value] : row.entries)
      full.set(name, value);
    text += full.csv_row();
  }
  return text;
}

Record Record::from_json(const std::string &json) {
  boost::property_tree::ptree tree;
  std::istringstream stream(json), lines(json);
  boost::property_tree::read_json(stream, tree);
  // The tree forgets which values were text. Each is on a line of its own, which still shows it.
  Record record;
  std::string line;
  std::getline(lines, line);
  for (const auto &[name, node] : tree) {
    std::getline(lines, line);
    if (boost::ends_with(line, "\"") || boost::ends_with(line, "\","))
      record.set(name, node.data());
    else
      record.set(name, node.data() == "null" ? Value()
                                             : Value(std::strtod(node.data().c_str(), nullptr)));
  }
  return record;
}

std::string Record::json(const int digits) const {
  std::vector<std::string> lines;
  const auto quote = [](std::string text) { return json_text(text); }; // NOLINT
  for (const auto &[name, value] : entries)
    lines.push_back("  " + json_text(name) + ": " +
                    format(value, quote, "null", digits_for(name, digits)));
  return "{\n" + join(lines, ",\n") + "\n}\n";
}

} // namespace Embrittle
