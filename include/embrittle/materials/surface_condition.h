#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The metal just under a surface.
struct SurfaceState {
  double temperature;
  double solubility;    ///< the stress-free concentration at unit activity
  double enrichment;    ///< exp(V_H sigma_H / RT)
  double concentration; ///< of the current iterate
};

/// A kind of contact between the metal and its environment. It holds the activity of hydrogen at
/// some value, or lets hydrogen flow in. Every registered kind is asked for its entries.
class SurfaceCondition : public Plugin<Parameters> {
public:
  struct Entry {
    std::string place;
    std::vector<Expression> values; ///< in space and time
  };

  struct Inflow {
    double value, derivative; ///< by the concentration
  };

  virtual bool holds_activity() const = 0;
  /// `values` are those of an entry, here and now.
  virtual double activity(const double * /*values*/, const SurfaceState & /*state*/) const {
    return 0;
  }
  /// In wt ppm mm/s.
  virtual Inflow inflow(const double * /*values*/, const SurfaceState & /*state*/) const {
    return {};
  }

  std::string path; ///< of the parameter that lists the entries
  std::vector<Entry> entries;

protected:
  /// Reads a list `place: value; ...`.
  void read_entries(const Parameters &parameters, const std::string &list_path) {
    path = list_path;
    for (const auto &[place, value] : parameters.assignments(path))
      entries.push_back({place, {value}});
  }
};

} // namespace Embrittle
