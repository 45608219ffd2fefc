#include <embrittle/base/text.h>

#include <boost/algorithm/string.hpp>
#include <boost/crc.hpp>

#include <algorithm>
#include <numeric>
#include <sstream>

namespace Embrittle {
namespace {
std::size_t edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}
} // namespace

std::string trim(const std::string &text) {
  const char *blanks = " \t\r\n\f\v";
  const auto first = text.find_first_not_of(blanks);
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string comparable(const std::string &name) {
  std::string result;
  for (const char letter : name)
    if (letter != ' ' && letter != '\t' && letter != '-' && letter != '_')
      result += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return result;
}

std::vector<std::string> split(const std::string &text, const char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char letter : text) {
    depth += static_cast<int>(letter == '(') - static_cast<int>(letter == ')');
    if (letter == separator && depth <= 0)
      parts.emplace_back();
    else
      parts.back() += letter;
  }
  std::transform(parts.begin(), parts.end(), parts.begin(), trim);
  parts.erase(std::remove(parts.begin(), parts.end(), ""), parts.end());
  return parts;
}

std::string join(const std::vector<std::string> &parts, const std::string &separator) {
  return boost::algorithm::join(parts, separator);
}

std::string nearest(const std::string &name, const std::vector<std::string> &candidates) {
  const std::string wanted = comparable(name).substr(0, 200);
  const auto best =
      std::min_element(candidates.begin(), candidates.end(), [&](const auto &a, const auto &b) {
        return edit_distance(wanted, comparable(a)) < edit_distance(wanted, comparable(b));
      });
  return best == candidates.end() ? "" : *best;
}

std::string suggest(const std::string &name, const std::vector<std::string> &choices) {
  if (choices.empty())
    return " This case has none.";
  return " Did you mean '" + nearest(name, choices) + "'? The choices are: " + join(choices) + ".";
}

std::uint32_t checksum(const std::string_view bytes) {
  boost::crc_32_type sum;
  sum.process_bytes(bytes.data(), bytes.size());
  return sum.checksum();
}

std::string format_number(const double value, const int digits) {
  std::ostringstream text;
  text.precision(digits);
  text << value + 0.0; // turns -0 into 0
  return text.str();
}

} // namespace Embrittle
