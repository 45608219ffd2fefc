#pragma once

#include <embrittle/input/parameters.h>

#include "formula_units.h"

namespace Embrittle {

/// One `name = value` of the Constants.
struct Definition {
  std::string name, value;
  std::string origin; ///< starts every message about it
};

/// The definitions of several lines that set the Constants, in an order in which each uses only
/// earlier ones. A later line adds to them, and replaces a value for all constants that use it.
/// Throws InputError, and adds to the `warnings`.
std::vector<Definition>
merge_definitions(const std::vector<std::pair<std::string, std::string>> &origins_and_lines,
                  std::vector<std::string> &warnings);

/// The value of `--define` or of a study for a constant. A bare number keeps the kind of the
/// `original`. Throws InputError if it may as well be meant in the unit that the original has.
std::string with_unit_of(const Definition &original, const std::string &value,
                         const std::string &origin);

/// The Constants of a case, with their units.
struct NamedConstants {
  std::map<std::string, double> values; ///< as formulas see them
  std::map<std::string, FormulaUnit> units;
  std::map<std::string, Quantity> written; ///< of those that are a number with a unit
};

} // namespace Embrittle
