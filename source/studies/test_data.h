#pragma once

#include <embrittle/studies/run_pool.h>

#include "input/table_reader.h"
#include "result_kind.h"

namespace Embrittle {

/// The laboratory tests of "Study/Data".
class TestData {
public:
  static void declare_parameters(Parameters &parameters);
  /// Throws InputError. Collective.
  TestData(const Parameters &parameters, MPI_Comm communicator);

  /// Adds what was `measured`, in the unit of the result. Throws InputError.
  void read_results(const ResultKind &result);

  /// For each test, the values of constants and parameters.
  std::vector<Record> tests;

private:
  std::optional<TableReader> reader;
  std::size_t result_column = 0;

  std::map<std::string, std::size_t> find_columns(const std::string &result);
  void add_condition(const std::string &name, std::size_t column);
};

} // namespace Embrittle
