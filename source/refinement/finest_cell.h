#pragma once

#include <embrittle/problems/material.h>

namespace Embrittle {

/// Cells come in sizes that differ by factors of two. To halve one that is only a little too large
/// would multiply the cost for nothing.
constexpr double size_allowance = 1.05;

/// The size down to which cells along a crack are split.
inline double finest_cell_size(const Parameters &parameters) {
  return size_allowance * crack_cell_size(parameters);
}

} // namespace Embrittle
