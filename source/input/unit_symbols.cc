// The part of Unit that reads one.

#include <embrittle/base/text.h>

#include "unit.h"

#include <boost/algorithm/string.hpp>

#include <regex>

namespace Embrittle {
namespace {
const std::map<std::string, Unit> &unit_symbols() {
  static const auto table = [] {
    std::map<std::string, Unit> symbols;
    const auto add = [&](const std::array<double, 8> &exponents,
                         const std::map<std::string, double> &factors) {
      for (const auto &[symbol, factor] : factors)
        symbols[symbol] = {factor, exponents};
    };
    add({}, {{"1", 1},
             {"cycle", 1},
             {"cycles", 1},
             {"cyc", 1},
             {"Zyklus", 1},
             {"appm", 1e-6},
             {"%", 1e-2},
             {"percent", 1e-2},
             {"pct", 1e-2},
             {"microstrain", 1e-6},
             {"ustrain", 1e-6},
             {"\u00B5strain", 1e-6},
             {"\u00B5\u03B5", 1e-6}});
    add({1}, {{"m", 1e3},
              {"cm", 10},
              {"mm", 1},
              {"um", 1e-3},
              {"\u00B5m", 1e-3},
              {"nm", 1e-6},
              {"in", 25.4},
              {"inch", 25.4},
              {"\u00B5in", 25.4e-6},
              {"ft", 304.8}});
    add({0, 1}, {{"mN", 1e-3},
                 {"N", 1},
                 {"kN", 1e3},
                 {"MN", 1e6},
                 {"kgf", 9.80665},
                 {"lbf", 4.4482216152605},
                 {"kip", 4448.2216152605}});
    add({-2, 1}, {{"Pa", 1e-6},
                  {"kPa", 1e-3},
                  {"MPa", 1},
                  {"GPa", 1e3},
                  {"mbar", 1e-4},
                  {"bar", 0.1},
                  {"bara", 0.1},
                  {"barg", 0.1},
                  {"atm", 0.101325},
                  {"psi", 6.894757293168e-3},
                  {"psia", 6.894757293168e-3},
                  {"psig", 6.894757293168e-3},
                  {"ksi", 6.894757293168}});
    add({1, 1}, {{"mJ", 1}, {"J", 1e3}, {"kJ", 1e6}, {"MJ", 1e9}});
    add({1, 1, 0, 0, -1}, {{"eV", 96485.33212e3}}); // an atom
    add({0, 0, 1}, {{"ms", 1e-3},     {"s", 1},          {"sec", 1},         {"secs", 1},
                    {"seconds", 1},   {"min", 60},       {"mins", 60},       {"minutes", 60},
                    {"hrs", 3600},    {"h", 3600},       {"hr", 3600},       {"hour", 3600},
                    {"hours", 3600},  {"d", 86400},      {"day", 86400},     {"days", 86400},
                    {"week", 604800}, {"weeks", 604800}, {"year", 31557600}, {"years", 31557600}});
    add({0, 0, -1}, {{"mHz", 1e-3}, {"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}});
    add({1, 1, -1}, {{"mW", 1}, {"W", 1e3}, {"kW", 1e6}, {"MW", 1e9}});
    // Within a compound unit, a degree Celsius is a difference.
    add({0, 0, 0, 1}, {{"K", 1},
                       {"kelvin", 1},
                       {"degC", 1},
                       {"\u00B0C", 1},
                       {"degF", 1 / 1.8},
                       {"\u00B0F", 1 / 1.8}});
    add({0, 0, 0, 0, 1}, {{"mol", 1}, {"kmol", 1e3}});
    add({0, 0, 0, 0, 0, 1},
        {{"ppm", 1}, {"wppm", 1}, {"ppmw", 1}, {"ppb", 1e-3}, {"wppb", 1e-3}, {"mass%", 1e4}});
    add({0, 0, 0, 0, 0, 0, 1},
        {{"deg", 1}, {"degrees", 1}, {"\u00B0", 1}, {"rad", 180 / dealii::numbers::PI}});
    add({0, 0, 0, 0, 0, 0, 0, 1}, {{"g", 1}, {"kg", 1e3}});
    return symbols;
  }();
  return table;
}

/// The exact symbol, or the only one that differs in letter case.
std::optional<Unit> find_symbol(const std::string &symbol) {
  const auto &symbols = unit_symbols();
  if (symbols.count(symbol) > 0)
    return symbols.at(symbol);
  std::vector<Unit> matches;
  for (const auto &[name, unit] : symbols)
    // "mpa" is surely MPa, but "mPa" and "mn" may well mean milli.
    if (boost::iequals(name, symbol) && !(symbol[0] == 'm' && name[0] == 'M' && symbol != "mpa"))
      matches.push_back(unit);
  return matches.size() == 1 ? std::optional(matches[0]) : std::nullopt;
}

/// The ways to write the root of a length, each with the power that it stands for.
const std::vector<std::pair<std::string, std::string>> &square_roots() {
  static const auto all = [] {
    std::vector<std::pair<std::string, std::string>> roots;
    for (const std::string length : {"mm", "m", "in"})
      for (const std::string &root : {"sqrt(" + length + ")", "sqrt " + length, "\u221A" + length,
                                      length + "^(1/2)", length + "^1/2", length + "1/2"})
        roots.emplace_back(root, " " + length + "^0.5");
    return roots;
  }();
  return all;
}

/// Data sheets write W/(m K) as W/mK, W/m K or W/m-K, and J/(kg K) likewise.
std::string with_temperature_below(const std::string &text) {
  static const std::regex form(
      "([kM]?[WJ]) ?/ ?(m\\^?[23]?|kg|g|mol)(?: |-|\\.|\u00B7)?(K|degC|\u00B0C)");
  return text.find('/') == text.npos ? text : std::regex_replace(text, form, "$1/($2 $3)");
}

/// With blanks between its symbols, and decimals for its powers.
std::string in_plain_form(std::string text) {
  static const std::vector<std::pair<std::string, std::string>> forms = {
      {"wt%", "mass%"},       {"wt %", "mass%"},    {"wt.%", "mass%"},    {"wt. %", "mass%"},
      {"wt. ", ""},           {"wt ", ""},          {"wt.", ""},          {"wt", ""},
      {"\u03BC", "\u00B5"},   {"\u039C", "\u00B5"}, {"\u00BA", "\u00B0"}, {"\u2103", "\u00B0C"},
      {"\u00B2", "2"},        {"\u00B3", "3"},      {"\u00BD", "^0.5"},   {" per ", "/"},
      {"percycle", "/cycle"}, {" rt ", " sqrt "},   {"(3/2)", "1.5"},     {"(-3/2)", "-1.5"},
      {"3/2", "1.5"}};
  for (const auto &[written, plain] : forms)
    boost::ireplace_all(text, written, plain, std::locale::classic());
  text = with_temperature_below(text);
  boost::replace_all(text, "\u00B7", " ");
  for (const auto &[root, power] : square_roots())
    boost::ireplace_all(text, root, power, std::locale::classic());
  const auto is_letter = boost::is_alpha(std::locale::classic());
  for (std::size_t at = 1; at + 1 < text.size(); ++at) // as in "MPa.m" and "ksi-in"
    if ((text[at] == '.' || text[at] == '-') && is_letter(text[at - 1]) &&
        (is_letter(text[at + 1]) || text[at + 1] == ' '))
      text[at] = ' ';
  return text;
}

std::optional<Unit> temperature_scale(const std::string &text) {
  const std::string name = comparable(text);
  if (name == "degc" || name == "\u00B0c" || name == "celsius")
    return Unit{1, {0, 0, 0, 1}, 273.15};
  if (name == "degf" || name == "\u00B0f" || name == "fahrenheit")
    return Unit{1 / 1.8, {0, 0, 0, 1}, 459.67 / 1.8};
  return std::nullopt;
}

std::optional<Unit> read_product(const std::string &text) {
  Unit unit;
  double sign = 1;
  bool in_group = false;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(" */()", at), text.size());
    if (end == at) {
      const char mark = text[at++];
      in_group = mark == '(' || (in_group && mark != ')');
      sign = mark == '/' ? -1 : (mark == ')' ? 1 : sign);
      continue;
    }
    const std::string term = text.substr(at, end - at);
    const std::size_t power_at = std::min(term.find_first_of("^-0123456789", 1), term.size());
    std::optional<double> power = 1;
    if (power_at < term.size())
      power = read_plain_number(term.substr(power_at + (term[power_at] == '^' ? 1 : 0)));
    const auto symbol = find_symbol(term.substr(0, power_at));
    if (!power || !symbol)
      return std::nullopt;
    unit = unit.times(*symbol, sign * *power);
    sign = in_group ? sign : 1;
    at = end;
  }
  return unit;
}

} // namespace

std::optional<Unit> Unit::read(const std::string &text) {
  static std::map<std::string, std::optional<Unit>> known; // a study may ask 100,000 times
  const auto [entry, is_new] = known.try_emplace(text);
  if (is_new) {
    const std::string plain = in_plain_form(text);
    const auto scale = temperature_scale(plain);
    entry->second = scale ? scale : read_product(plain);
  }
  return entry->second;
}

} // namespace Embrittle
