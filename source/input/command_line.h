#pragma once

#include <embrittle/input/parameter_file.h>

namespace Embrittle {

struct CommandLine {
  enum class Action { run, check, help, version, print_parameters, print_rates };

  /// Throws InputError for anything it does not understand.
  explicit CommandLine(const std::vector<std::string> &arguments);

  static const char *usage();

  Action action = Action::run;
  bool resumes = false;
  std::filesystem::path case_file;  ///< or the file of rates
  std::vector<Setting> settings;    ///< from --set and --output
  std::vector<Setting> definitions; ///< from --define
  bool allows_shell = false;
};

} // namespace Embrittle
