#pragma once

#include <initializer_list>
#include <string>
#include <vector>

namespace Embrittle {

/// What stands above a column: "load (kN)", "load [kN]", "load / kN", "load, kN" or "load in kN",
/// or a name with its unit in the row `below`.
struct Heading {
  using Words = std::initializer_list<const char *>;

  explicit Heading(std::string text, std::string below = "");

  /// Whether one of these is a whole word of it, in any letter case.
  bool has_word(Words wanted) const;
  /// Whether one of these is a part of it, without blanks and marks.
  bool mentions(Words stems) const;
  /// Whether it holds the scatter or the bounds of another column, as "stress_std" does.
  bool is_scatter() const;
  /// It has neither a unit, nor brackets to say that there is none.
  bool is_bare() const { return unit.empty() && text == name; }
  /// Its unit; or else one like `target` that ends its name, as in "stress_ksi". Empty if it has
  /// none.
  std::string unit_like(const std::string &target) const;
  /// The units that its name may end in, the longest first.
  std::vector<std::string> units_in_name() const;

  std::string text, name, unit;
  std::vector<std::string> words; ///< of the text, in lower case
};

} // namespace Embrittle
