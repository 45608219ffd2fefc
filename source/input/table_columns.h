#pragma once

#include <embrittle/input/parameters.h>
#include <embrittle/input/table.h>

namespace Embrittle {

/// What stands above a column: "load (kN)", "load [kN]", "load / kN", "load, kN" or "load in kN",
/// or a name with its unit in the row below.
struct Heading {
  Heading(const Table &table, std::size_t index);

  std::string name, unit;
};

/// By its whole heading, or else by the name in that. Throws InputError if several match.
std::optional<std::size_t> find_column(const Table &table, const std::string &name);

/// Warns if the name of the column ends in what may be a unit, as "load_kN" does, and that unit
/// would need converting.
void check_for_unit_in_name(Table &table, std::size_t index);

} // namespace Embrittle
