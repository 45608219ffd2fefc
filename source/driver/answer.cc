#include "answer.h"

#include <embrittle/base/text.h>

#include "discretization/deformation.h"

#include <boost/algorithm/string.hpp>

#include <cmath>

namespace Embrittle {
namespace {

class Answer {
public:
  Answer(const Record &summary, const double last_time, std::string force_unit)
      : summary(summary), force_unit(std::move(force_unit)) {
    add_ending(last_time);
    if (summary.has_key("findings")) {
      lines.push_back(summary.text("findings"));
      return;
    }
    if (has_broken() && summary.get("crack_start_time") == summary.get("failure_time"))
      lines.emplace_back("The crack ran as soon as it started to grow.");
    else if (has("crack_start_time") && !grew_from_first_cycle())
      lines.push_back("A crack started to grow at t = " + time("crack_start_time") +
                      loads_at("crack_start_") + ".");
    if (const std::string loads = loads_at("last_held_"); !loads.empty())
      lines.push_back("The last step without a crack was" + loads.substr(1) + ".");
    add_peak();
    add_crack();
    add_ductility();
    if (has("j_q"))
      lines.push_back("J_Q is " + value("j_q") + " kJ/m^2, or " + intensity("k_jq") + ".");
    else if (has("final_j_e1820") && !has_broken())
      lines.push_back("J has reached " + value("final_j_e1820") +
                      " kJ/m^2, but not yet the offset line that gives J_Q.");
    add_fatigue();
    add_permeation();
    add_desorption();
    add_content();
  }

  std::vector<std::string> lines;

private:
  const Record &summary;
  std::string force_unit;

  bool has(const std::string &key) const { return summary.has_number(key); }
  bool is(const std::string &key, const std::string &text) const {
    return summary.get(key) == Record::Value(text);
  }
  std::string value(const std::string &key, const int digits = 4) const {
    return format_number(summary.number(key), digits);
  }
  std::string time(const std::string &key) const { return describe_time(summary.number(key)); }
  std::string intensity(const std::string &key) const { return value(key) + " MPa sqrt(m)"; }
  std::string force(const std::string &key) const {
    const double size = std::abs(summary.number(key));
    return force_unit == "N" && size >= 1e4 ? format_number(size / 1000, 5) + " kN"
                                            : format_number(size, 5) + " " + force_unit;
  }
  bool has_broken() const { return has("failure_time"); }
  bool grew_from_first_cycle() const {
    return has("cycles_to_crack_start") && summary.number("cycles_to_crack_start") < 1;
  }

  static std::string in_words(std::vector<std::string> parts) {
    if (parts.size() < 2)
      return join(parts);
    const std::string last = parts.back();
    parts.pop_back();
    return join(parts) + " and " + last;
  }

  /// ", at a pressure of ...", for the keys that start with `event`.
  std::string loads_at(const std::string &event) const {
    std::vector<std::string> parts;
    for (const std::string &load :
         split(summary.has_key("loads") ? summary.text("loads") : "", ';')) {
      const std::string key = event + load;
      // The gas that presses on a wall need not be named twice.
      if (!has(key) ||
          (load == "gas_pressure" && summary.get(key) == summary.get(event + "pressure")))
        continue;
      const std::size_t end = load.find('_', boost::starts_with(load, "gas") ? 4 : 0);
      const auto words = [](const std::string &text) {
        return boost::replace_all_copy(text, "_", " ");
      };
      parts.push_back(
          "a " + words(load.substr(0, end)) + " of " +
          (summary.unit(key) == force_unit ? force(key) : value(key) + " " + summary.unit(key)) +
          (end == load.npos ? "" : " on" + words(load.substr(end))));
    }
    // Under a displacement, a crack may have shed nearly all the force by the time of failure.
    const bool is_spent = event == "failure_" && is("control", "displacement") &&
                          !is("failure_mode", "collapse") && has("failure_force");
    if (has(event + "force") && summary.number(event + "force") != 0 && !is_spent)
      parts.push_back("a force of " + force(event + "force"));
    if (has(event + "displacement") && is("control", "displacement"))
      parts.push_back("a displacement of " + value(event + "displacement") + " mm");
    if (has(event + "stress_intensity") && !is_spent)
      parts.push_back("K = " + intensity(event + "stress_intensity"));
    return parts.empty() ? "" : ", at " + in_words(parts);
  }

  void add_stop(const std::string &end) {
    lines.push_back("Stopped early at " + end + loads_at("final_") +
                    ", with a checkpoint. Go on with --resume.");
    if (is("peak_kind", "lower bound"))
      lines.emplace_back(
          "A crack was running in the next step. Resume with Time/Stop at = peak to end there.");
  }

  void add_ending(const double last_time) {
    const std::string end = "t = " + describe_time(last_time);
    const bool is_tried = !is("control", "none") && summary.get("can_fail") != Record::Value(0.0);
    if (is("status", "stopped"))
      add_stop(end);
    else if (has_broken())
      lines.push_back(std::string("The specimen ") +
                      (is("failure_mode", "collapse") ? "collapsed by plastic flow"
                       : is("failure_mode", "leak")   ? "leaked"
                                                      : "broke") +
                      " at t = " + time("failure_time") + loads_at("failure_") + ".");
    else if (is("peak_kind", "lower bound"))
      lines.emplace_back("The run ended at the first crack, and did not follow it.");
    else if (has("crack_start_time"))
      lines.push_back("The run ended at " + end + ", before any failure.");
    else
      lines.push_back((is_tried && !is("ended_by", limit_of_distortion) ? "The specimen held until "
                                                                        : "The run ended at ") +
                      end + (is("control", "none") ? "" : loads_at("final_")) + ".");
    if (is("verdict", "open") && !is("status", "stopped") && !is("peak_kind", "lower bound"))
      lines.push_back("It was stopped at its " + summary.text("ended_by") +
                      ", before the End time.");
  }

  void add_peak() {
    if (summary.number("peak_force") == 0)
      return;
    const std::string beside =
        has("peak_stress_intensity")
            ? "That is a stress intensity of " + intensity("peak_stress_intensity") + "."
        : has("net_strength") ? "That is a net section stress of " + value("net_strength") + " MPa."
                              : "";
    if (is("peak_kind", "still rising")) {
      if (is("control", "displacement") || has("crack_start_time"))
        lines.push_back("The force was still rising, at " + force("peak_force") +
                        ", so there is no peak yet.");
      return;
    }
    if (is("control", "load")) {
      // The force is given, so its largest value is news only if it was before the end.
      const std::string last = has_broken() ? "failure_force" : "final_force";
      if (has(last) && std::abs(summary.number(last)) < 0.995 * summary.number("peak_force"))
        lines.push_back("The largest force that it carried was " + force("peak_force") + ".");
      if (has_broken() && has("net_strength") && !has("peak_stress_intensity"))
        lines.push_back("It carried a net section stress of " + value("net_strength") + " MPa.");
      return;
    }
    if (summary.number("time_at_peak") == 0 && !is("peak_kind", "lower bound")) {
      if (has("crack_start_time") && has("final_force") && !has_broken())
        lines.push_back("The force fell from " + force("peak_force") + " to " +
                        force("final_force") + ".");
      return;
    }
    lines.push_back("The peak force was " + force("peak_force") + ", at a displacement of " +
                    value("displacement_at_peak", 5) + " mm.");
    if (!beside.empty())
      lines.push_back(beside);
  }

  void add_crack() {
    if (is("peak_kind", "lower bound"))
      lines.push_back(std::string("That is a lower bound of the ") +
                      (is("control", "load") ? "load and the time at failure" : "strength") +
                      ", since the crack may stop again." +
                      (is("status", "stopped")
                           ? ""
                           : " Time/Stop at = failure finds out, which can take far longer."));
    else if (has("crack_start_time") && has("final_crack_length") && has("initial_crack_length") &&
             !has("area_reduction") && // a ductile bar may crack from its middle
             (!has_broken() ||
              (is("control", "load") &&
               summary.number("failure_time") > 1.01 * summary.number("crack_start_time"))))
      lines.push_back("The crack grew from " + value("initial_crack_length") + " to " +
                      value("final_crack_length") + " mm" +
                      (has_broken() ? " before that failure."
                       : has("arrest_stress_intensity")
                           ? ", and arrested at K = " + intensity("arrest_stress_intensity") + "."
                       : has("final_stress_intensity")
                           ? ", where K = " + intensity("final_stress_intensity") + "."
                           : "."));
    if (has("final_stress_intensity_from_j") && !has("crack_start_time") && !has_broken())
      lines.push_back("The J integral is " + value("final_j_integral") +
                      " kJ/m^2, or K = " + intensity("final_stress_intensity_from_j") + ".");
  }

  void add_ductility() {
    const auto percent = [&](const std::string &key) {
      return format_number(100 * summary.number(key), 3) + "%";
    };
    if (!has("net_strength"))
      add("The tensile strength is ", "tensile_strength", " MPa.");
    if (has("area_reduction"))
      lines.push_back(std::string(has_broken() ? "At fracture" : "Unbroken") +
                      ", the elongation is " + percent("elongation") +
                      " and the reduction of area " + percent("area_reduction") +
                      (has("area_reduction_ratio")
                           ? ", or " + value("area_reduction_ratio", 3) + " of that in air."
                           : "."));
    if (has("crack_start_tip_opening"))
      add("The tip had opened by ", "crack_start_tip_opening", " mm when the crack started.");
    else if (!has_broken())
      add("The opening of the tip is ", "final_tip_opening", " mm.");
  }

  void add(const std::string &before, const std::string &key, const std::string &after) {
    if (has(key))
      lines.push_back(before + value(key) + after);
  }

  void add_fatigue() {
    if (grew_from_first_cycle())
      lines.emplace_back("The crack grew from the first cycle on.");
    else
      add("The crack started after ", "cycles_to_crack_start", " cycles.");
    if (has("cycles_to_failure"))
      add("The life was ", "cycles_to_failure", " cycles.");
    else
      add("It has survived ", "cycles", " cycles.");
    if (has("crack_start_time"))
      add("By the design curve, the same growth takes ", "design_cycles", " cycles.");
    if (has("design_life") && has("cycles")) {
      const double lives = summary.number("cycles") / summary.number("design_life");
      lines.push_back(
          "By the design curve, the flaw fails after " + value("design_life") + " cycles" +
          (lives > 1 && std::isfinite(lives)
               ? ". The run has passed that life " + format_number(lives, 2) + " times over."
               : "."));
    }
    add("Over its last three length scales, the crack grew by ", "growth_per_cycle",
        " mm a cycle.");
    if (has("paris_coefficient"))
      add("Paris' law fits with da/dN = " + value("paris_coefficient") + " dK^", "paris_exponent",
          ", in mm and MPa sqrt(m).");
  }

  void add_permeation() {
    if (has("steady_flux"))
      add("The steady flux through the wall is ", "steady_flux", " wt ppm mm/s.");
    else if (!has_broken())
      add("The flux through the wall reached ", "largest_flux",
          " wt ppm mm/s. It has not settled, so there is no time lag.");
    if (has("time_lag"))
      lines.push_back("The time lag is " + time("time_lag") + ", and the effective diffusivity " +
                      value("effective_diffusivity") + " mm^2/s, or " +
                      format_number(1e-6 * summary.number("effective_diffusivity"), 4) + " m^2/s.");
    if (has("time_to_63_percent"))
      lines.push_back("The flux reached 63% of its steady value after " +
                      time("time_to_63_percent") + ".");
  }

  void add_desorption() {
    std::vector<std::string> peaks;
    for (std::string key; has(key = "desorption_peak_" + std::to_string(peaks.size() + 1));)
      peaks.push_back(value(key) + " K (" +
                      format_number(std::round(summary.number(key) - 273.15)) + " degC)");
    if (!peaks.empty())
      lines.push_back("Desorption peaks at " + in_words(peaks) + ".");
  }

  /// Only where no other result is the point of the run.
  void add_content() {
    if (!has("final_mean_hydrogen") || has("largest_flux") || has("crack_start_time") ||
        has_broken())
      return;
    const double first = summary.number("initial_mean_hydrogen");
    if (std::abs(summary.number("final_mean_hydrogen") - first) <= 0.01 * first)
      return;
    lines.push_back("The mean hydrogen content went from " + value("initial_mean_hydrogen", 3) +
                    " to " + value("final_mean_hydrogen", 3) + " wt ppm.");
    if (has("time_to_lose_half"))
      lines.push_back("Half of it had left after " + time("time_to_lose_half") +
                      (has("time_to_lose_90_percent")
                           ? ", and 90% after " + time("time_to_lose_90_percent") + "."
                           : "."));
  }
};
} // namespace

std::string describe_answer(const Record &summary, const double last_time,
                            const std::string &force_unit) {
  return join(Answer(summary, last_time, force_unit).lines, "\n");
}

} // namespace Embrittle
