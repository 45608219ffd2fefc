#pragma once

#include <embrittle/discretization/fields.h>
#include <embrittle/output/record.h>

namespace Embrittle {

/// Sets the columns NAME_min and NAME_max. Collective.
template <int dim>
void set_extremes(Record &row, const Field<dim> &field) {
  const auto [lowest, highest] = range_of(field.values(), field.discretization.communicator);
  row.set(field.name + "_min", lowest, field.unit);
  row.set(field.name + "_max", highest, field.unit);
}

} // namespace Embrittle
