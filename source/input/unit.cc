#include "unit.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include <boost/algorithm/string/predicate.hpp>

#include <cmath>

namespace Embrittle {
namespace {
struct QuantityKind {
  std::string bare_unit, name;
};

std::optional<QuantityKind> kind_of(const Unit &unit) {
  static const std::vector<QuantityKind> kinds = {{"", "a pure number"},
                                                  {"mm", "a length"},
                                                  {"N", "a force"},
                                                  {"MPa", "a stress"},
                                                  {stress_intensity_unit, "a stress intensity"},
                                                  {"s", "a time"},
                                                  {"Hz", "a frequency"},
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
    if (Unit::of(kind.bare_unit).measures_like(unit))
      return kind;
  return std::nullopt;
}
} // namespace

Unit Unit::times(const Unit &other, const double power) const {
  Unit product{factor * std::pow(other.factor, power), exponents};
  for (std::size_t i = 0; i < exponents.size(); ++i)
    product.exponents[i] += power * other.exponents[i];
  return product;
}

bool Unit::measures_like(const Unit &other) const {
  return std::equal(exponents.begin(), exponents.end(), other.exponents.begin(),
                    [](const double a, const double b) { return std::abs(a - b) < 1e-9; });
}

Unit Unit::in_mechanical_terms() const {
  static const Unit per_gram = of("N s^2/m").times(of("kg"), -1),
                    per_degree = Unit().times(of("rad"), -1);
  return times(per_gram, exponents[gram]).times(per_degree, exponents[degree]);
}

std::string Unit::bare_unit() const {
  if (const auto kind = kind_of(*this))
    return kind->bare_unit;
  static const std::array<std::string, n_bases> symbols = {"mm",  "N",      "s",   "K",
                                                           "mol", "wt ppm", "deg", "g"};
  std::vector<std::string> powers;
  for (std::size_t i = 0; i < symbols.size(); ++i)
    if (exponents[i] != 0)
      powers.push_back(symbols[i] + (exponents[i] == 1 ? "" : "^" + format_number(exponents[i])));
  return join(powers, " ");
}

double Unit::convert(const double value, const std::string &name, const std::string &target) const {
  const std::optional<Unit> wanted = read(target);
  if (wanted && measures_like(*wanted))
    return (value * factor + zero - wanted->zero) / wanted->factor;
  const auto own_kind = kind_of(*this), wanted_kind = wanted ? kind_of(*wanted) : std::nullopt;
  throw InputError(
      "the unit '" + name + "' measures " +
      (own_kind ? own_kind->name : "another kind of quantity") + ", but " +
      (wanted_kind ? wanted_kind->name + " is needed. " : "not the one that is needed. ") +
      (target.empty() || !wanted ? "Leave the unit out." : "Use a unit such as " + target + "."));
}

std::optional<Quantity> Quantity::read(const std::string &text) {
  if (text.find_first_of("+-.0123456789") != 0)
    return std::nullopt;
  char *rest = nullptr;
  const double number = std::strtod(text.c_str(), &rest);
  const std::string symbols = trim(rest);
  if (rest == text.c_str() || symbols.empty() || symbols.find_first_of("*/(") == 0 ||
      (symbols[0] == '1' && !boost::starts_with(symbols, "1/")))
    return std::nullopt;
  const auto unit = Unit::read(symbols);
  return unit ? std::optional(Quantity{number, symbols, *unit}) : std::nullopt;
}

bool measures(const std::string &unit, const std::string &other) {
  const auto quantity = Quantity::read("1 " + unit);
  return quantity && quantity->unit.measures_like(Unit::of(other));
}

bool is_unit(const std::string &text) {
  return Quantity::read("1 " + text) && !measures(text, "W");
}

Unit unit_in_formulas(const Unit &unit) {
  const std::string bare = unit.bare_unit();
  return Unit::of(bare == stress_intensity_unit ? "MPa sqrt(mm)" : bare);
}

std::optional<double> convert_quantity(const std::string &text,
                                       const std::optional<std::string> &target_unit) {
  // Data sheets give an expansion as 16e-6/K, or as 16 ppm/K.
  if (const std::size_t stroke = text.find('/'); target_unit == "1/K" && stroke != text.npos) {
    char *rest = nullptr;
    const double number = std::strtod(text.c_str(), &rest);
    const std::string above = trim(text.substr(0, stroke).substr(rest - text.c_str()));
    if (const auto below = Quantity::read("1 1" + text.substr(stroke));
        below && rest != text.c_str() && (above.empty() || above == "ppm"))
      return number * (above.empty() ? 1 : 1e-6) * below->in(*target_unit);
  }
  const auto quantity = Quantity::read(text);
  if (!quantity)
    return std::nullopt;
  if (target_unit)
    return quantity->in(*target_unit);
  return (quantity->number * quantity->unit.factor + quantity->unit.zero) /
         unit_in_formulas(quantity->unit).factor;
}

} // namespace Embrittle
