#pragma once

#include "interval.h"

#include <string>

namespace Embrittle {

/// What a formula may do within a box of space and time. Each flag errs on the side of "yes".
struct Enclosure {
  enum Trait : unsigned int {
    varies_in_space = 1,
    varies_in_time = 2,
    bends_in_time = 4,
    jumps_in_space = 8,
    jumps_in_time = 16,
    switches = 32 ///< it has a kink or a jump, at one time for the whole box
  };

  Interval value;
  Interval rate = {}; ///< the derivative by time; infinite in the direction of a jump
  unsigned int traits = 0;

  bool has(const Trait trait) const { return (traits & trait) != 0; }
};

/// Encloses one of muParser's operators or functions, from the enclosures of `n` arguments.
using EnclosingRule = Enclosure (*)(const Enclosure *arguments, std::size_t n);

/// By the name in a formula; "negate" and "?" for those operators. Throws std::out_of_range.
EnclosingRule enclosing_rule(const std::string &name);

} // namespace Embrittle
