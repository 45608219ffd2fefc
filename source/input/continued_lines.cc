#include "continued_lines.h"

#include <embrittle/base/text.h>

#include "input_files.h"
#include "unit.h"

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
bool is_word_letter(const unsigned char letter) {
  return std::isalnum(letter) != 0 || letter == '_' || letter > 127;
}

/// Whether the break is before the colon of `key: value`, and outside a point's parentheses.
bool breaks_a_key(const std::string &before, const std::string &after) {
  const std::string entry = before.substr(before.rfind(';') + 1);
  const std::size_t mark = after.find_first_of(":;?");
  return mark != after.npos && after[mark] == ':' && entry.find_first_of(":?") == entry.npos &&
         std::count(entry.begin(), entry.end(), '(') <= std::count(entry.begin(), entry.end(), ')');
}

bool parts_words(const std::string &before, const std::string &after) {
  if (before.empty() || after.empty() || before.back() == ' ')
    return false;
  const bool is_direction = after.size() == 1 && after.find_first_of("xyzXYZ") == 0;
  if (is_direction || breaks_a_key(before, after))
    return true;
  const std::string left(std::find_if_not(before.rbegin(), before.rend(), is_word_letter).base(),
                         before.end());
  const std::string right(after.begin(),
                          std::find_if_not(after.begin(), after.end(), is_word_letter));
  if (left.empty() || right.empty() || std::isdigit(static_cast<unsigned char>(right[0])) != 0)
    return boost::starts_with(after, "1/") && is_unit(after.substr(0, after.find_first_of(",;")));
  const bool is_prefix = left.size() == 1 && left.find_first_of("GMkmn") == 0;
  const bool is_exponent =
      after.find_first_of("eEdD") == 0 && after.find_first_of("+-0123456789") == 1;
  return std::isdigit(static_cast<unsigned char>(left[0])) != 0
             ? !is_exponent
             : is_unit(left) && is_unit(right) && !(is_prefix && is_unit(left + right));
}

std::string value_of(const std::string &statement) {
  const std::size_t start = statement.find(boost::istarts_with(statement, "include") ? ' ' : '=');
  return boost::trim_copy_if(statement.substr(start + 1), boost::is_any_of(" \"'"));
}
} // namespace

std::string join_continued_lines(const std::vector<std::string> &lines,
                                 const std::filesystem::path &directory) {
  if (lines.size() == 1)
    return lines[0];
  constexpr std::size_t context = 200;
  const std::string all = join(lines, "");
  const std::size_t value_start =
      boost::istarts_with(all, "include") ? sizeof("include") - 1 : all.find('=');
  std::string joined, fused;
  std::size_t at = 0;
  for (const std::string &line : lines) {
    const std::size_t from = at - std::min(at, context);
    const bool is_in_name = at <= value_start;
    const bool is_apart =
        is_in_name || parts_words(all.substr(from, at - from), all.substr(at, context));
    joined += (is_apart ? " " : "") + line;
    fused += (is_in_name ? " " : "") + line;
    at += line.size();
  }

  // A path is told by the file that it names.
  const std::string spaced = join(lines, " ");
  const bool is_output = boost::starts_with(comparable(all), "setoutputdirectory=");
  for (const std::string &reading : {spaced, trim(fused)})
    if (is_there((is_output ? "" : directory) / value_of(reading)))
      return reading;
  return is_output ? fused : joined;
}

} // namespace Embrittle
