#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/units.h>

#include <boost/algorithm/string.hpp>

#include <array>
#include <cmath>
#include <regex>

namespace Embrittle {
namespace {
struct Unit {
  double factor = 1;
  /// Of mm, N, s, K, mol, wt ppm, degree and g.
  std::array<double, 8> exponents{};

  void multiply(const Unit &other, const double power) {
    factor *= std::pow(other.factor, power);
    for (std::size_t i = 0; i < exponents.size(); ++i)
      exponents[i] += power * other.exponents[i];
  }
};

const std::map<std::string, Unit> &unit_symbols() {
  static const auto table = [] {
    std::map<std::string, Unit> symbols;
    const auto add = [&](const std::array<double, 8> &exponents,
                         const std::map<std::string, double> &factors) {
      for (const auto &[symbol, factor] : factors)
        symbols[symbol] = {factor, exponents};
    };
    add({}, {{"1", 1}});
    add({1}, {{"m", 1e3},
              {"cm", 10},
              {"mm", 1},
              {"um", 1e-3},
              {"\u00B5m", 1e-3},
              {"\u03BCm", 1e-3},
              {"nm", 1e-6},
              {"in", 25.4}});
    add({0, 1}, {{"mN", 1e-3}, {"N", 1}, {"kN", 1e3}, {"MN", 1e6}, {"lbf", 4.4482216152605}});
    add({-2, 1}, {{"Pa", 1e-6},
                  {"kPa", 1e-3},
                  {"MPa", 1},
                  {"GPa", 1e3},
                  {"bar", 0.1},
                  {"atm", 0.101325},
                  {"psi", 6.894757293168e-3},
                  {"ksi", 6.894757293168}});
    add({1, 1}, {{"mJ", 1}, {"J", 1e3}, {"kJ", 1e6}, {"MJ", 1e9}});
    add({1, 1, 0, 0, -1}, {{"eV", 96485.33212e3}}); // an atom
    add({0, 0, 1}, {{"ms", 1e-3},
                    {"s", 1},
                    {"sec", 1},
                    {"min", 60},
                    {"h", 3600},
                    {"hr", 3600},
                    {"hour", 3600},
                    {"hours", 3600},
                    {"d", 86400},
                    {"day", 86400},
                    {"days", 86400},
                    {"week", 604800},
                    {"weeks", 604800},
                    {"year", 31557600},
                    {"years", 31557600}});
    add({0, 0, -1}, {{"mHz", 1e-3}, {"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}});
    add({1, 1, -1}, {{"mW", 1}, {"W", 1e3}, {"kW", 1e6}, {"MW", 1e9}});
    // Within a compound unit, a degree Celsius is a difference.
    add({0, 0, 0, 1}, {{"K", 1}, {"degC", 1}, {"\u00B0C", 1}});
    add({0, 0, 0, 0, 1}, {{"mol", 1}, {"kmol", 1e3}});
    add({0, 0, 0, 0, 0, 1}, {{"ppm", 1}, {"wppm", 1}, {"ppmw", 1}, {"ppb", 1e-3}, {"wppb", 1e-3}});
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

/// Reads products and quotients of symbols with powers, such as "m^2/s" or "J/(mol K)".
std::optional<Unit> parse_unit(std::string text) {
  for (const char *weight : {"wt ", "wt. ", "wt.", "wt"})
    boost::ierase_all(text, weight);
  boost::replace_all(text, "\u00B2", "2");
  boost::replace_all(text, "\u00B3", "3");
  text = with_temperature_below(text);
  boost::replace_all(text, "\u00B7", " ");
  for (const auto &[root, power] : square_roots())
    if (text.find(root) != text.npos)
      boost::replace_all(text, root, power);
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
    double power = 1;
    if (power_at < term.size()) {
      const char *digits = term.c_str() + power_at + (term[power_at] == '^' ? 1 : 0);
      char *rest = nullptr;
      power = std::strtod(digits, &rest);
      if (rest == digits || *rest != '\0')
        return std::nullopt;
    }
    const auto symbol = find_symbol(term.substr(0, power_at));
    if (!symbol)
      return std::nullopt;
    unit.multiply(*symbol, sign * power);
    sign = in_group ? sign : 1;
    at = end;
  }
  return unit;
}

struct QuantityKind {
  const char *bare_unit;
  const char *name;
};

std::optional<QuantityKind> kind_of(const Unit &unit) {
  static const std::vector<QuantityKind> kinds = {{"", "a pure number"},
                                                  {"mm", "a length"},
                                                  {"N", "a force"},
                                                  {"MPa", "a stress"},
                                                  {"s", "a time"},
                                                  {"K", "a temperature"},
                                                  {"1/K", "a thermal expansion"},
                                                  {"W/(m K)", "a conductivity"},
                                                  {"MPa/K", "a heat capacity per volume"},
                                                  {"J/(kg K)", "a specific heat"},
                                                  {"kW/(m^2 K)", "a heat transfer coefficient"},
                                                  {"mm/s", "a speed"},
                                                  {"N/mm", "an energy per area"},
                                                  {"mm^2/s", "a diffusivity"},
                                                  {"kJ/mol", "a molar energy"},
                                                  {"g/mol", "a molar mass"},
                                                  {"mm^3/mol", "a molar volume"},
                                                  {"deg", "an angle"},
                                                  {"wt ppm", "a concentration"}};
  for (const auto &kind : kinds)
    if (parse_unit(kind.bare_unit)->exponents == unit.exponents)
      return kind;
  return std::nullopt;
}

std::string describe_kind(const Unit &unit) {
  const auto kind = kind_of(unit);
  return kind ? kind->name : "another kind of quantity";
}
} // namespace

std::optional<double> convert_quantity(const std::string &text,
                                       const std::optional<std::string> &target_unit) {
  if (text.find_first_of("+-.0123456789") != 0)
    return std::nullopt;
  char *rest = nullptr;
  double value = std::strtod(text.c_str(), &rest);
  std::string symbols = trim(rest);
  if (target_unit == "1/K" && symbols.find('/') != symbols.npos) {
    const std::string above = trim(symbols.substr(0, symbols.find('/')));
    if (above.empty() || above == "ppm") {
      value *= above.empty() ? 1 : 1e-6;
      symbols.replace(0, symbols.find('/'), "1");
    }
  }
  if (rest == text.c_str() || symbols.empty() || symbols.find_first_of("*/(") == 0 ||
      (symbols[0] == '1' && !boost::starts_with(symbols, "1/")))
    return std::nullopt;

  const std::string written = symbols;
  if (comparable(symbols) == "degc" || comparable(symbols) == "\u00B0c") {
    value += 273.15;
    symbols = "K";
  }
  if (comparable(symbols) == "degf" || comparable(symbols) == "\u00B0f") {
    value = (value + 459.67) / 1.8;
    symbols = "K";
  }
  const auto unit = parse_unit(symbols);
  if (!unit)
    return std::nullopt;
  if (!target_unit) {
    const auto kind = kind_of(*unit);
    return value * unit->factor / (kind ? parse_unit(kind->bare_unit)->factor : 1);
  }
  const Unit target = parse_unit(*target_unit).value();
  if (target.exponents != unit->exponents)
    throw InputError("the unit '" + written + "' measures " + describe_kind(*unit) + ", but " +
                     (kind_of(target) ? describe_kind(target) + " is needed. "
                                      : "not the one that is needed. ") +
                     (target_unit->empty() ? "Leave the unit out."
                                           : "Use a unit such as " + *target_unit + "."));
  return value * unit->factor / target.factor;
}

} // namespace Embrittle
