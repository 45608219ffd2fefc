#pragma once

#include <embrittle/input/parameters.h>
#include <embrittle/output/record.h>

#include <deal.II/base/mpi.h>

namespace Embrittle {

/// The laboratory tests of "Study/Data".
struct TestData {
  static void declare_parameters(Parameters &parameters);
  /// Throws InputError.
  TestData(const Parameters &parameters, MPI_Comm communicator);

  /// For each test: the values of constants and parameters, then what was `measured`.
  std::vector<Record> tests;
};

} // namespace Embrittle
