#pragma once

// Material values as a data sheet gives them, in place of the model's own.

#include <embrittle/input/parameters.h>

namespace Embrittle {

void declare_data_sheet(Parameters &parameters);

/// The parameter that a setting is for. A toughness in the unit of J is a fracture energy.
std::string path_for_setting(const std::string &path, const std::string &value);

/// Derives the fracture energy from a toughness, and the length scale from a strength. Throws
/// InputError.
void apply_data_sheet(Parameters &parameters);

} // namespace Embrittle
