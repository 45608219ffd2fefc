#pragma once

// The parameters that more than one problem reads.

#include <embrittle/materials/crack_model.h>

namespace Embrittle {

void declare_material_parameters(Parameters &parameters);
void declare_temperature(Parameters &parameters);

/// Infinite if the case gives none.
double shortest_length_scale(const Parameters &parameters);

/// The size of cells along a crack where the length scale is shortest; infinite if nothing can
/// break.
double crack_cell_size(const Parameters &parameters);

/// The length scale over the size of cells along a crack.
double cells_per_length_scale(const Parameters &parameters);

} // namespace Embrittle
