#include <embrittle/base/text.h>
#include <embrittle/output/record.h>

#include <boost/algorithm/string/replace.hpp>

#include <array>
#include <cmath>
#include <cstdio>

namespace Embrittle {
namespace {
constexpr int digits = 12;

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
                   const char *nothing) {
  if (const auto *text = std::get_if<std::string>(&value))
    return quote(*text);
  const auto *number = std::get_if<double>(&value);
  return number != nullptr && std::isfinite(*number) ? format_number(*number, digits) : nothing;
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

std::string Record::csv_header() const {
  std::vector<std::string> cells;
  for (const auto &entry : entries)
    cells.push_back(csv_text(entry.first));
  return join(cells, ",") + '\n';
}

std::string Record::csv_row() const {
  std::vector<std::string> cells;
  for (const auto &entry : entries)
    cells.push_back(format(entry.second, csv_text, ""));
  return join(cells, ",") + '\n';
}

std::string Record::json() const {
  std::vector<std::string> lines;
  const auto quote = [](std::string text) { return json_text(text); }; // NOLINT
  for (const auto &[name, value] : entries)
    lines.push_back("  " + json_text(name) + ": " + format(value, quote, "null"));
  return "{\n" + join(lines, ",\n") + "\n}\n";
}

} // namespace Embrittle
