#include "heading.h"

#include <embrittle/base/text.h>

#include "unit.h"

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
/// Where the brackets open that end the text; npos if none do.
std::size_t start_of_last_brackets(const std::string &text) {
  int depth = 0;
  for (std::size_t at = text.size(); at-- > 0;) {
    depth += static_cast<int>(text[at] == ')' || text[at] == ']') -
             static_cast<int>(text[at] == '(' || text[at] == '[');
    if (depth <= 0)
      return at + 1 < text.size() ? at : text.npos;
  }
  return text.npos;
}

/// "TrueStress_1" has "true", "stress" and "1".
std::vector<std::string> words_in(const std::string &text) {
  std::vector<std::string> words;
  unsigned char before = ' ';
  const auto is_letter = [](const unsigned char letter) {
    return std::isalnum(letter) != 0 || letter > 127;
  };
  for (const unsigned char letter : text) {
    if (is_letter(letter) &&
        (!is_letter(before) || (std::isupper(letter) != 0 && std::islower(before) != 0)))
      words.emplace_back();
    if (is_letter(letter))
      words.back() += static_cast<char>(std::tolower(letter));
    before = letter;
  }
  return words;
}

/// As in "Stress (true)" or "Tensile strain (Extension)".
bool is_remark(const std::string &bracketed) {
  static const std::set<std::string> remarks = {
      "true",  "eng",    "engineering", "nominal",      "plastic",      "total",
      "axial", "strain", "extension",   "extensometer", "displacement", "measured",
      "mean",  "min",    "max",         "utc",          "local"};
  const auto words = words_in(bracketed);
  return !is_unit(bracketed) &&
         std::any_of(words.begin(), words.end(),
                     [](const std::string &word) { return remarks.count(word) > 0; });
}

std::pair<std::string, std::string> split_off_unit(const std::string &text) {
  if (const std::size_t start = start_of_last_brackets(text); start != text.npos) {
    const std::string name = trim(text.substr(0, start));
    const std::string bracketed = trim(text.substr(start + 1, text.size() - start - 2));
    if (!boost::ends_with(name, "sqrt") && !boost::ends_with(name, "^") &&
        !boost::ends_with(name, "/"))
      return {name, is_remark(bracketed) ? "" : bracketed};
  }
  for (const std::string mark : {" / ", ",", " in ", "/"})
    if (const std::size_t at = text.find(mark); at != text.npos && at > 0) {
      const std::string name = trim(text.substr(0, at)), unit = trim(text.substr(at + mark.size()));
      // The stroke of "energy kJ/m2" is a part of the unit.
      if (is_unit(unit) && (mark != "/" || !is_unit(name.substr(name.find_last_of(" _([") + 1))))
        return {name, unit};
    }
  return {text, ""};
}
} // namespace

Heading::Heading(std::string written, std::string below)
    : text(std::move(written)), words(words_in(text)) {
  std::tie(name, unit) = split_off_unit(text);
  if (start_of_last_brackets(below) == 0)
    below = trim(below.substr(1, below.size() - 2));
  // A dash may only fill the row.
  if (!below.empty() && !(below == "-" && is_unit(unit)))
    unit = below;
  if (unit == "-" || unit == "1" || unit == "/")
    unit.clear();
}

bool Heading::has_word(const Words wanted) const {
  return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) !=
         words.end();
}

bool Heading::mentions(const Words stems) const {
  const std::string letters = join(words, "");
  return std::any_of(stems.begin(), stems.end(),
                     [&](const char *stem) { return boost::contains(letters, stem); });
}

bool Heading::is_scatter() const {
  return mentions({"std", "deviation", "uncert", "scatter"}) ||
         has_word({"sd", "dev", "err", "error", "min", "max", "minimum", "maximum", "lower",
                   "upper", "ci"});
}

std::vector<std::string> Heading::units_in_name() const {
  std::vector<std::string> units;
  for (std::size_t at = 1; at < name.size(); ++at) {
    const std::string ending = boost::replace_all_copy(name.substr(at), "_", " ");
    const std::string start = comparable(name.substr(0, at));
    // The end of "m per cycle" or of "MPa sqrt m" is no unit of its own.
    const bool is_part = boost::ends_with(start, "per") || boost::ends_with(start, "sqrt");
    if ((name[at - 1] == ' ' || name[at - 1] == '_' || name[at] == '%') && !is_part &&
        is_unit(ending))
      units.push_back(ending);
  }
  return units;
}

std::string Heading::unit_like(const std::string &target) const {
  // Only for a temperature are these not the coulomb and the farad.
  if (const std::string last = unit.empty() && words.size() > 1 ? words.back() : comparable(unit);
      target == "K" && (last == "c" || last == "f"))
    return "deg" + boost::to_upper_copy(last);
  if (!unit.empty() || !Unit::read(target))
    return unit;
  for (const std::string &ending : units_in_name())
    if (measures(ending, target))
      return ending;
  return "";
}

} // namespace Embrittle
