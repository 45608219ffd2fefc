#pragma once

#include <embrittle/discretization/fields.h>
#include <embrittle/output/record.h>

namespace Embrittle {

/// Sets the columns NAME_min and NAME_max. Collective.
template <int dim>
void set_extremes(Record &row, const Field<dim> &field) {
  double lowest = infinity, highest = -infinity;
  for (const double value : field.values()) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  row.set(field.name + "_min",
          dealii::Utilities::MPI::min(lowest, field.discretization.communicator));
  row.set(field.name + "_max",
          dealii::Utilities::MPI::max(highest, field.discretization.communicator));
}

} // namespace Embrittle
