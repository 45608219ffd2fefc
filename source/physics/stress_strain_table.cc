#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/table.h>

#include "hardening.h"

#include <boost/algorithm/string/predicate.hpp>

#include <regex>

namespace Embrittle {
namespace {
/// The last that fits: "true stress" follows "stress" in a sheet that computes it.
std::optional<std::size_t> column_with(const Table &table, const std::string &word) {
  for (std::size_t index = table.names.size(); index-- > 0;)
    if (boost::icontains(table.names[index], word))
      return index;
  return std::nullopt;
}

std::vector<double> strains_in(const Table &table, const std::size_t index) {
  const std::string heading =
      table.names[index] + " " + (index < table.units.size() ? table.units[index] : "");
  const auto has = [&](const std::string &pattern) {
    return std::regex_search(heading, std::regex(pattern, std::regex::icase));
  };
  const double unit = has("%|per ?cent")                      ? 1e-2
                      : has("mm/m\\b")                        ? 1e-3
                      : has("micro|\u00B5|\u03BC|\\bum/m\\b") ? 1e-6
                                                              : 1;
  std::vector<double> values = table.column_at(index);
  for (double &value : values)
    value *= unit;
  return values;
}
} // namespace

StressStrainTable::StressStrainTable(const Parameters &parameters, const std::string &path,
                                     const std::filesystem::path &file, const double young) {
  std::vector<double> strain, stress;
  bool is_plastic = false;
  try {
    Table table = Table::read(file);
    const auto strain_column = column_with(table, "strain");
    const auto stress_column = column_with(table, "stress");
    if (!strain_column || !stress_column || strain_column == stress_column)
      throw InputError(table.source + " needs one column with 'strain' in its name, and another " +
                       "with 'stress'. Name them so.");
    is_plastic = boost::icontains(table.names[*strain_column], "plastic");
    strain = strains_in(table, *strain_column);
    stress = converted_column(table, *stress_column, "MPa");
    table.notes.push_back("'" + table.names[*stress_column] + "' is taken against '" +
                          table.names[*strain_column] + "', as the " +
                          (is_plastic ? "plastic" : "total") + " strain");
    if (strain.back() > 2)
      table.warnings.push_back("the strain goes up to " + format_number(strain.back()) +
                               ". If that is per cent, name the column 'strain (%)'.");
    report_table(table, parameters, path);
  } catch (const InputError &error) {
    parameters.fail(path, error.what());
  }

  // A measured curve scatters about the elastic line, and falls once the specimen necks.
  constexpr double elastic_scatter = 1e-4;
  for (std::size_t row = 0; row < strain.size(); ++row) {
    const double plastic = strain[row] - (is_plastic ? 0 : stress[row] / young);
    if (stress[row] <= 0)
      continue;
    if (strains.empty() || (strains.size() == 1 && !is_plastic && plastic < elastic_scatter)) {
      strains = works = {0};
      stresses = {stress[row]};
    } else if (plastic > strains.back() && stress[row] >= stresses.back()) {
      works.push_back(works.back() +
                      (stresses.back() + stress[row]) / 2 * (plastic - strains.back()));
      strains.push_back(plastic);
      stresses.push_back(stress[row]);
    }
  }
  if (strains.empty())
    parameters.fail(path, file.string() + " has no positive stress. Give a curve in tension.");
}

FlowStress StressStrainTable::at(const double plastic_strain) const {
  const std::size_t i =
      std::upper_bound(strains.begin() + 1, strains.end(), plastic_strain) - strains.begin() - 1;
  const double slope =
      i + 1 < strains.size() ? (stresses[i + 1] - stresses[i]) / (strains[i + 1] - strains[i]) : 0;
  const double beyond = plastic_strain - strains[i];
  return {stresses[i] + slope * beyond, slope,
          works[i] + (stresses[i] + slope * beyond / 2) * beyond};
}

} // namespace Embrittle
