#pragma once

#include <set>
#include <string>
#include <vector>

namespace Embrittle {

/// The words of a formula that may not be valid.
struct ScannedFormula {
  explicit ScannedFormula(const std::string &written);

  std::string text; ///< with Fortran's exponents, as in 2.1d5, rewritten
  std::set<std::string> names;
};

/// A number, a name, or an operator or function with its arguments.
struct FormulaTree {
  /// `text` must be one that muParser has accepted.
  static FormulaTree read(const std::string &text);

  std::string name; ///< empty for a number; "negate" for a sign, "?" for a choice
  double number = 0;
  std::vector<FormulaTree> arguments;
  std::size_t begin = 0, end = 0; ///< in the text
};

} // namespace Embrittle
