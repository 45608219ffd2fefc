#pragma once

// The parameters that more than one problem reads.

#include <embrittle/materials/crack_model.h>

namespace Embrittle {

/// For the library: the elastic constants, the crack's values and its cells.
void declare_material_parameters(Parameters &parameters);
/// For the library: "Temperature".
void declare_temperature(Parameters &parameters);

/// In mm; infinite if the case gives none. Nothing in this header is collective.
double shortest_length_scale(const Parameters &parameters);

/// The size of cells along a crack where the length scale is shortest; infinite if nothing can
/// break.
double crack_cell_size(const Parameters &parameters);

/// The length scale over the size of cells along a crack.
double cells_per_length_scale(const Parameters &parameters);

} // namespace Embrittle
