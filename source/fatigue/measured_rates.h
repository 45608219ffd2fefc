#pragma once

#include <embrittle/input/parameter_file.h>

namespace Embrittle {

/// A file of fatigue tests as a clean table, for `--print-rates`.
struct MeasuredRates {
  /// The `settings` may name its columns. Throws InputError.
  MeasuredRates(const std::filesystem::path &file, const std::vector<Setting> &settings);

  std::string csv; ///< the range of K in MPa sqrt(m), and the growth in a cycle in mm
  std::vector<std::string> remarks;
};

} // namespace Embrittle
