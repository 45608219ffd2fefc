#pragma once

// The parameters that more than one problem reads.

#include <embrittle/input/parameters.h>

namespace Embrittle {

void declare_material_parameters(Parameters &parameters);

/// Whether the case has a phase field.
bool can_break(const Parameters &parameters);

/// Infinite if the case gives none.
double shortest_length_scale(const Parameters &parameters);

/// The size of cells along a crack where the length scale is shortest; infinite if nothing can
/// break.
double crack_cell_size(const Parameters &parameters);

/// The length scale over the size of cells along a crack.
double cells_per_length_scale(const Parameters &parameters);

} // namespace Embrittle
