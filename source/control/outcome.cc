#include <embrittle/base/constants.h>
#include <embrittle/control/outcome.h>

#include <algorithm>
#include <cmath>

namespace Embrittle {

void Outcome::add_step(const Record &row) {
  if ((!crack_start_time || !has_started()) && row.has_number("stress_intensity"))
    intensity_before_crack = row.number("stress_intensity");
  last_row = row;
  n_steps = static_cast<unsigned int>(row.number("step"));
  max_dofs = std::max(max_dofs, row.number("dofs"));
  if (std::abs(row.number("force")) > peak_force) {
    peak_force = std::abs(row.number("force"));
    displacement_at_peak = row.number("displacement");
    time_at_peak = row.number("time");
    dofs_at_peak = row.number("dofs");
    if (crack_start_time && row.has_number("crack_length"))
      crack_length_at_peak = row.number("crack_length");
  }
}

void Outcome::visit_numbers(const NumberVisitor &visit) {
  visit("peak force", peak_force);
  visit("displacement at peak", displacement_at_peak);
  visit("time at peak", time_at_peak);
  visit("most unknowns", max_dofs);
  visit("unknowns at peak", dofs_at_peak);
  visit_as_double(visit, "steps", n_steps);
  visit_as_double(visit, "rejected steps", n_rejected_steps);
  visit_optional(visit, "crack start time", crack_start_time);
  visit_optional(visit, "failure time", failure_time);
  visit_optional(visit, "crack length at peak", crack_length_at_peak);
  visit_optional(visit, "intensity before crack", intensity_before_crack);
}

Record Outcome::summary(const std::string &status, const std::string &force_unit) const {
  Record result{{{"status", status}}};
  result.set("peak_force", peak_force, force_unit);
  result.set("displacement_at_peak", displacement_at_peak, "mm");
  result.set("time_at_peak", time_at_peak, "s");
  result.set("crack_start_time", or_nothing(crack_start_time), "s");
  result.set("failure_time", or_nothing(failure_time), "s");
  result.set("steps", static_cast<double>(n_steps));
  result.set("rejected_steps", static_cast<double>(n_rejected_steps));
  result.set("max_dofs", max_dofs);
  result.set("dofs_at_peak", dofs_at_peak);
  result.set("crack_length_at_peak", or_nothing(crack_length_at_peak), "mm");
  result.set("failure_mode", failure_time ? Record::Value("fracture") : Record::Value());
  result.set("crack_start_stress_intensity",
             or_nothing(crack_start_time ? intensity_before_crack : std::nullopt),
             stress_intensity_unit);
  result.set("final_crack_length", last_row.get("crack_length"), "mm");
  result.set("final_stress_intensity", last_row.get("stress_intensity"), stress_intensity_unit);
  return result;
}

} // namespace Embrittle
