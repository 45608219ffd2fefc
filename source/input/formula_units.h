#pragma once

#include "unit.h"

#include <cmath>
#include <functional>
#include <vector>

namespace Embrittle {

/// What is known of the unit of a constant, a variable, or a part of a formula.
struct FormulaUnit {
  Unit unit; ///< of the number that is computed

  /// The product of its plain factors, by which the user may have converted it already.
  double plain_factor = 1;
  bool has_pi = false;   ///< among those, so that an angle is in radians
  bool is_plain = false; ///< it has no other factor
  bool varies = false;

  /// The constant in degC or degF of which it is a multiple; or else the last that it adds.
  std::string temperature = {};
  bool is_sum = false;
  double n_temperatures = NAN; ///< from absolute zero, if it is made of nothing else

  double number = NAN; ///< if it is a constant or a number alone

  static FormulaUnit plain(double number);
  /// Of a constant that is written with a unit.
  static FormulaUnit constant(const std::string &name, const Unit &written);
  static FormulaUnit variable(const Unit &unit);
};

/// A formula in which units that do not match have been converted.
///
/// Formulas compute with bare numbers, which are not all of one system: angles are in degrees, and
/// molar energies in kJ/mol. Where the units of its names show that a sine, an exponential, a sum
/// or the parameter needs another, a factor is put in. A formula whose own numbers come nearer to
/// that factor than to 1 has done so itself, and so has one that multiplies an angle by pi.
struct ConvertedFormula {
  /// `text` must be one that muParser has accepted. Without a `target`, any unit is taken. Throws
  /// InputError if a temperature stands for a difference.
  ConvertedFormula(const std::string &text,
                   const std::function<FormulaUnit(const std::string &)> &unit_of_name,
                   const std::optional<std::string> &target);

  std::string text;
  FormulaUnit result;
  std::vector<std::string> notes, warnings;
};

} // namespace Embrittle
