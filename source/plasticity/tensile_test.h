#pragma once

#include "flow_curve.h"
#include "input/table_reader.h"

namespace Embrittle {

/// The rows of one curve of a table, as they were saved.
struct TensileTest {
  struct Reading {
    std::size_t row;
    double strain, stress;
  };

  std::vector<Reading> readings;
  bool is_plastic = false; ///< the strain has no elastic part
  bool has_engineering_strain = false, has_engineering_stress = false;
  bool is_compression = false; ///< with positive numbers
  /// What neither the headings nor the case tell.
  bool lacks_strain_unit = false, lacks_stress_unit = false, may_be_engineering = false;
};

/// What is left once the elastic line, the scatter and the neck are taken out. `young` is the
/// modulus of the case, for a test with too few rows to show its own. The `reader` hears of each
/// row that is left out. Throws InputError.
FlowCurve flow_curve_of(TensileTest test, double young, TableReader &reader);

} // namespace Embrittle
