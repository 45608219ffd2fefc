#pragma once

#include <embrittle/input/parameter_file.h>
#include <embrittle/output/log.h>
#include <embrittle/output/record.h>

namespace Embrittle {

/// Every parameter of the program and of the registered classes, at its default.
Parameters declare_all_parameters();

/// What the user wrote: the lines of a case file, then the overrides.
struct Case {
  std::vector<Setting> settings;
  std::vector<Setting> definitions; ///< overrides of Constants

  /// Throws InputError.
  Parameters parameters() const;
};

/// Checks the input and the mesh, and says what would run. Throws InputError.
void check_case(const Parameters &parameters, MPI_Comm communicator, Log &log);

/// Runs a case and returns its summary. Throws InputError and RunError.
Record run_case(const Parameters &parameters, MPI_Comm communicator, Log &log);

} // namespace Embrittle
