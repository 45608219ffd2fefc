#include "stress_strain_table.h"

#include <embrittle/base/text.h>

#include "input/unit.h"
#include "tensile_test.h"

namespace Embrittle {
namespace {
const std::string values_path = "Material/Table values are";

bool is_true(const Heading &heading) {
  return heading.mentions({"true", "wahr"}) || heading.has_word({"log", "logarithmic", "cauchy"});
}

bool is_engineering(const Heading &heading) {
  return heading.mentions({"engineering", "nominal", "engstr", "technisch", "nenn"}) ||
         heading.has_word({"eng", "engg", "engr", "nom"});
}

/// A sheet that has computed true values, or plastic strains, has done so for this.
int fit_as(const Heading &heading, const bool is_named) {
  const bool is_other = heading.is_scatter() ||
                        heading.mentions({"transverse", "lateral", "triax"}) ||
                        heading.has_word({"rate", "ratio", "elastic", "modulus"});
  return !is_named || is_other ? 0 : is_true(heading) ? 3 : is_engineering(heading) ? 1 : 2;
}

int fit_of_stress(const Heading &heading) {
  return fit_as(heading,
                heading.mentions({"stress", "sigma", "spannung", "contrainte", "\u03C3"}) ||
                    (heading.mentions({"kraft"}) && measures(heading.unit, "MPa")));
}

bool is_plastic_strain(const Heading &heading) {
  return heading.mentions({"plasti", "inelastic", "peeq"}) ||
         heading.has_word({"pl", "ep", "epsp", "p"});
}

int fit_of_strain(const Heading &heading) {
  const bool is_named = heading.mentions({"strain", "dehnung", "\u03B5"}) ||
                        heading.has_word({"e", "eps", "epsilon", "peeq"}) ||
                        (heading.mentions({"elongation", "extension"}) && heading.unit == "%");
  const int fit = fit_as(heading, is_named && !measures(heading.unit, "MPa"));
  return fit > 0 && is_plastic_strain(heading) ? fit + 3 : fit;
}

int fit_of_temperature(const Heading &heading) {
  const bool is_named =
      heading.has_word({"temp", "temperature", "temperatur"}) || heading.name == "T";
  return !heading.is_scatter() && (is_named || measures(heading.unit_like("K"), "K")) ? 1 : 0;
}

/// The rows of each curve, by its mean temperature.
std::map<double, std::vector<std::size_t>>
group_by_temperature(const std::vector<std::size_t> &rows,
                     const std::vector<double> &temperatures) {
  constexpr double drift = 5; // K, between one reading of a test and the next
  std::vector<std::size_t> sorted = rows;
  std::stable_sort(sorted.begin(), sorted.end(), [&](const std::size_t a, const std::size_t b) {
    return temperatures[a] < temperatures[b];
  });
  std::map<double, std::vector<std::size_t>> groups;
  for (auto first = sorted.begin(), end = first; first != sorted.end(); first = end) {
    double sum = temperatures[*end++];
    while (end != sorted.end() && temperatures[*end] - temperatures[end[-1]] < drift)
      sum += temperatures[*end++];
    std::sort(first, end);
    groups[sum / (end - first)] = {first, end};
  }
  return groups;
}

/// The header that stands for *PLASTIC has this column even if it is empty.
std::optional<std::size_t> temperature_column(TableReader &reader) {
  const auto is_filled = [&](const Heading &heading) {
    const std::size_t column = reader.column_of(heading);
    for (std::size_t row = 0; row < reader.table.n_rows(); ++row)
      if (!reader.table.cell(row, column).empty())
        return fit_of_temperature(heading);
    return 0;
  };
  return reader.find({"the temperature", "Material/Temperature column", is_filled});
}

void require_unit_of_temperature(const TableReader &reader, const std::size_t column,
                                 const double lowest) {
  constexpr double coldest_in_kelvin = 200; // lower numbers are as likely to be degrees Celsius
  const Heading &heading = reader.headings[column];
  if (heading.unit_like("K").empty() && lowest < coldest_in_kelvin)
    reader.fail("the temperature " + format_number(lowest) +
                " may be in K or in degC. Set Material/Temperature column = " + heading.name +
                " (degC), or (K).");
}
} // namespace

void StressStrainTable::declare_parameters(Parameters &parameters) {
  parameters.declare_files(
      path,
      "A CSV file with the stress against the strain or the plastic strain, perhaps at several "
      "temperatures. Of several files, the Hardening 'table 2' takes the second.");
  for (const std::string name : {"Stress", "Strain", "Plastic strain", "Temperature"})
    parameters.declare_text("Material/" + name + " column", "",
                            "Its name in the Stress strain table, if the names do not show it; or "
                            "one for each file, separated by ';'.");
  parameters.declare_choice(values_path, {"as named", "true", "engineering"},
                            "Of the Stress strain table. 'as named' takes a column for true unless "
                            "its name has 'engineering' or 'nominal'.");
}

StressStrainTable::StressStrainTable(const Parameters &parameters, const std::size_t number,
                                     const std::function<double(std::optional<double>)> &young) {
  TableReader reader(parameters, path, parameters.files(path)[number], number);
  const auto plastic_column =
      reader.chosen({"the plastic strain", "Material/Plastic strain column", nullptr});
  const std::size_t strain_column =
      plastic_column ? *plastic_column
                     : reader.require({"the strain", "Material/Strain column", fit_of_strain});
  const std::size_t stress_column =
      reader.require({"the stress", "Material/Stress column", fit_of_stress});
  const auto warmth_column = temperature_column(reader);

  const std::string kind = parameters.choice(values_path);
  const Heading &of_strain = reader.headings[strain_column],
                &of_stress = reader.headings[stress_column];
  // One name speaks for both columns, unless the other has its own word.
  const bool is_nominal = kind == "as named"
                              ? is_engineering(of_strain) || is_engineering(of_stress)
                              : kind == "engineering";
  const bool may_be_engineering = kind == "as named" && !is_nominal && !is_true(of_stress);
  if (may_be_engineering)
    reader.note("its values are taken to be true ones");
  const TensileTest form = {{},
                            plastic_column || is_plastic_strain(of_strain),
                            is_nominal && !is_true(of_strain),
                            is_nominal && !is_true(of_stress),
                            of_strain.mentions({"compress", "druck"}) ||
                                of_stress.mentions({"compress", "druck"}),
                            of_strain.is_bare() && of_strain.unit_like("").empty(),
                            of_stress.unit_like("MPa").empty(),
                            may_be_engineering};
  const auto strains = reader.values(strain_column, "", reader.gaps_of_log());
  const auto stresses = reader.values(stress_column, "MPa", reader.gaps_of_log());
  const auto temperatures =
      warmth_column ? reader.values(*warmth_column, "K") : std::vector<double>(strains.size());
  const auto groups =
      group_by_temperature(reader.complete_rows({&strains, &stresses}), temperatures);
  if (groups.size() > 1)
    require_unit_of_temperature(reader, *warmth_column, groups.begin()->first);

  for (const auto &[temperature, rows] : groups) {
    TensileTest test = form;
    for (const std::size_t row : rows)
      test.readings.push_back({row, strains[row], stresses[row]});
    const bool is_at_own =
        groups.size() > 1 ||
        (warmth_column && !reader.headings[*warmth_column].unit_like("K").empty());
    const FlowCurve &curve = curves[temperature] = flow_curve_of(
        std::move(test), young(is_at_own ? std::optional(temperature) : std::nullopt), reader);
    reader.note("the 0.2% proof stress is " + format_number(curve.at(proof_strain).value, 4) +
                " MPa" + (groups.size() > 1 ? " at " + format_number(temperature, 4) + " K" : ""));
  }
  reader.report();
}

FlowStress StressStrainTable::at(const double plastic_strain, const double temperature) const {
  const auto above = curves.upper_bound(temperature);
  if (above == curves.begin() || above == curves.end())
    return (above == curves.end() ? std::prev(above) : above)->second.at(plastic_strain);
  const auto below = std::prev(above);
  const double share = (temperature - below->first) / (above->first - below->first);
  const FlowStress cold = below->second.at(plastic_strain), hot = above->second.at(plastic_strain);
  const auto between = [&](const double a, const double b) { return a + share * (b - a); };
  return {between(cold.value, hot.value), between(cold.slope, hot.slope),
          between(cold.work, hot.work)};
}

} // namespace Embrittle
