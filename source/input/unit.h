#pragma once

#include <embrittle/base/constants.h>

#include <array>
#include <optional>
#include <string>

namespace Embrittle {

/// A unit of measurement, as a multiple of powers of the base units.
struct Unit {
  enum Base { mm, newton, second, kelvin, mole, ppm, degree, gram, n_bases };

  double factor = 1;
  std::array<double, n_bases> exponents{};
  double zero = 0; ///< in K, of a scale of temperature such as degC

  /// Reads products and quotients of symbols with powers, such as "m^2/s" or "J/(mol K)".
  static std::optional<Unit> read(const std::string &text);
  /// For a text that is known to be one.
  static Unit of(const std::string &text) { return read(text).value(); }

  Unit times(const Unit &other, double power) const;
  bool measures_like(const Unit &other) const;
  bool is_pure() const { return measures_like({}); }

  /// With a mass as N s^2/mm, and an angle as a pure number in radians.
  Unit in_mechanical_terms() const;

  /// That of bare numbers of this kind, in studies, tables and results.
  std::string bare_unit() const;
  /// Of `value` in this unit. Throws InputError if the `target` is of another kind; the message
  /// calls this unit `name`.
  double convert(double value, const std::string &name, const std::string &target) const;
};

/// A plain number with the unit that follows it, such as "210 GPa".
struct Quantity {
  double number;
  std::string unit_name;
  Unit unit;

  static std::optional<Quantity> read(const std::string &text);
  double in(const std::string &target) const { return unit.convert(number, unit_name, target); }
};

/// If `text` is a plain number with a unit, such as "210 GPa", its value in `target_unit`.
/// Without a target, the value in the unit in which formulas see a constant of that kind.
/// Throws InputError for a unit of another kind.
std::optional<double> convert_quantity(const std::string &text,
                                       const std::optional<std::string> &target_unit);

/// Whether `unit` is known, and of the same kind as `other`.
bool measures(const std::string &unit, const std::string &other);

/// For a text that may as well be a name. A power alone is none, as W is the width in "a/W".
bool is_unit(const std::string &text);

/// The unit in which formulas see a constant. It is the bare one, but for a stress intensity, which
/// is in MPa sqrt(mm) so that K^2 / E is an energy per area.
Unit unit_in_formulas(const Unit &unit);

} // namespace Embrittle
