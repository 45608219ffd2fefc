#pragma once

#include <embrittle/problems/problems.h>

#include "zones.h"

namespace Embrittle {

/// A slow crack takes its fields along, and with them the cells that they need. So this sweeps the
/// wanted `sizes` around each tip the way that `growth`, the rise of the phase field, moves it. One
/// mesh then serves many steps. No zone has cells below `finest`. Collective.
template <int dim>
std::vector<SweptZone<dim>> look_ahead(const Problems<dim> &problems, const NodalVector &growth,
                                       const std::vector<double> &sizes, double finest);

} // namespace Embrittle
