#pragma once

#include <embrittle/output/record.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// What the values of a case imply, as keys of summary.json, and in words under "implications".
/// Values are those at the tip of the crack, or else the least in the body. Call it on the first
/// mesh. Collective.
template <int dim>
Record find_implications(const Problems<dim> &problems);

} // namespace Embrittle
