#pragma once

// Sizes that several specimens read alike.

#include <embrittle/base/text.h>
#include <embrittle/input/parameters.h>

namespace Embrittle {

/// Throws InputError unless the `value` of `path` is within these `shares` of another size.
inline void require_share(const Parameters &parameters, const std::string &path, const double value,
                          const std::array<double, 2> shares, const std::string &other,
                          const double size) {
  if (value < 0.9999 * shares[0] * size || value > 1.0001 * shares[1] * size)
    parameters.fail(path, "it must be between " + format_number(shares[0]) + " and " +
                              format_number(shares[1]) + " of the " + other + ", so between " +
                              format_number(shares[0] * size) + " and " +
                              format_number(shares[1] * size) + " mm.");
}

} // namespace Embrittle
