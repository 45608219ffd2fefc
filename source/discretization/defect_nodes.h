#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// Whether the edge of the defects may pass through a cell.
template <int dim>
bool may_border_defects(const Place<dim> &defects, const typename Discretization<dim>::Cell &cell);

/// Sets `marks` to 1 at the nodes in the defects. What is too thin to have nodes, as a crack is,
/// gets the nearest ones, in an unbroken chain. Returns which drawn cracks were met. Does not
/// communicate.
template <int dim>
std::set<std::size_t> mark_defects(const Discretization<dim> &discretization,
                                   const Place<dim> &defects, NodalVector &marks);

} // namespace Embrittle
