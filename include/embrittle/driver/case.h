#pragma once

#include <embrittle/input/parameter_file.h>
#include <embrittle/output/log.h>
#include <embrittle/output/record.h>

namespace Embrittle {

/// What the user wrote: the lines of a case file, then the overrides.
struct Case {
  std::vector<Setting> settings;
  std::vector<Setting> definitions;               ///< overrides of Constants
  std::function<void(Parameters &)> declare_more; ///< those that are not a single run's
  unsigned int set_of_defaults = Parameters::newest_set_of_defaults;

  /// Loads the case's plugins, and declares every parameter. Throws InputError.
  Parameters defaults() const;
  /// The defaults with the case's values, checked. Throws InputError.
  Parameters parameters() const { return parameters(defaults()); }
  /// The same, from defaults() that are at hand.
  Parameters parameters(Parameters declared) const;
};

std::filesystem::path output_directory(const Parameters &parameters);

/// Checks the input and the mesh, and says what would run. Returns the keys that its summary and
/// its rows would have. Throws InputError.
Record check_case(const Parameters &parameters, MPI_Comm communicator, Log &log,
                  bool inspects_mesh);

/// A summary, and those columns of a row that are not among its keys. A key that is null stays so:
/// the column of its name may mean something else.
Record with_row(Record summary, const Record &row);

/// Runs a case and returns its summary, with its last row. Throws InputError and RunError.
Record run_case(const Parameters &parameters, MPI_Comm communicator, Log &log, bool resumes);

/// Whether the case's "Solver/Method" takes so little time that its files would cost more.
bool is_instant(const Parameters &parameters);

/// Whether each run of the case places its flaw on the failure assessment diagram, and ends there.
bool is_assessed_in_run(const Parameters &parameters);

/// For an instant case: the keys of its summary that hold results, with no file written. Throws
/// InputError and RunError. Not collective.
Record result_of_case(const Parameters &parameters);

} // namespace Embrittle
