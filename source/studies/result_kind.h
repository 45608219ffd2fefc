#pragma once

#include <embrittle/input/parameters.h>
#include <embrittle/output/record.h>

namespace Embrittle {

/// What the Study/Result is, by the loads and the units that a run reports.
struct ResultKind {
  ResultKind(std::string name, const Record &run);

  /// It counts seconds or cycles.
  bool is_life() const { return unit == "s" || unit == "cycles"; }
  bool is_of_crack_start() const { return name.find("crack_start") != std::string::npos; }
  /// It is the largest value so far, which a longer run may pass.
  bool is_peak() const { return name == "peak_" + load || name == "net_strength"; }
  /// "gas pressure" for "failure_gas_pressure".
  std::string words() const;
  /// As in "10 MPa" or "2 h".
  std::string describe(double value) const;
  /// As in "at a pressure of 10 MPa", or with the `preposition` of a life, "within 2 h".
  std::string describe_at(double value, const std::string &preposition) const;

  /// The unit in which to read a value that is `written` in another. A force is for each mm where
  /// those of the case are.
  std::string unit_for(const std::string &written) const;

  std::string name, unit;
  std::string load; ///< such as "pressure" or "force"; empty if it is none
};

void declare_service_load(Parameters &parameters);
/// In the unit of the result. Throws InputError if it is of another kind.
std::optional<double> service_load(const Parameters &parameters, const ResultKind &result);

} // namespace Embrittle
