#include <embrittle/materials/embrittlement_law.h>

#include "input/table_reader.h"
#include "input/unit.h"

namespace Embrittle {
namespace {
const std::string table_section = "Hydrogen/Toughness table/";

int fit_by(const Heading &heading, const std::set<std::string> &symbols, const Heading::Words stems,
           const bool has_unit) {
  const std::string name = comparable(heading.name);
  if (heading.is_scatter() || heading.has_word({"loss", "reduction", "index"}))
    return 0;
  if (name == *stems.begin())
    return 4;
  return heading.mentions(stems) ? 3 : (symbols.count(name) > 0 ? 1 : 0) + (has_unit ? 1 : 0);
}

int fit_of_toughness(const Heading &heading) {
  return fit_by(heading, {"g", "gc", "j", "jic", "jq", "k", "kc", "kic", "kih", "kth", "kq"},
                {"toughness", "fractureenergy", "stressintensity"},
                (!heading.words.empty() && heading.words[0] == "k") ||
                    measures(heading.unit_like("N/mm"), "N/mm") ||
                    measures(heading.unit_like(stress_intensity_unit), stress_intensity_unit));
}

int fit_of_concentration(const Heading &heading) {
  return fit_of_toughness(heading) > 2
             ? 0
             : fit_by(heading, {"c", "c0", "cl", "ch", "h", "hydrogen", "conc", "ppm"},
                      {"concentration", "content"}, measures(heading.unit_like("ppm"), "ppm"));
}

/// Those of the concentration and of the toughness. Where a name such as "x" tells nothing, the
/// numbers may: the first has a zero, and the second has none.
std::array<std::size_t, 2> toughness_columns(TableReader &reader) {
  const std::array<ColumnRole, 2> roles = {
      {{"the concentration", table_section + "Concentration column", fit_of_concentration},
       {"the toughness", table_section + "Toughness column", fit_of_toughness}}};
  std::array<std::optional<std::size_t>, 2> columns = {reader.chosen(roles[0]),
                                                       reader.chosen(roles[1])};
  for (const unsigned int k : {0, 1})
    columns[k] = columns[k] ? columns[k] : reader.find(roles[k]);
  for (const unsigned int k : {0, 1}) {
    const std::vector<std::size_t> open = reader.open_columns();
    const auto fits = [&](const Heading &heading) {
      const std::size_t column = reader.column_of(heading);
      const bool says_nothing =
          heading.words.size() == 1 && !heading.mentions({"pressure", "time", "temp", "loss"});
      if (!says_nothing || std::count(open.begin(), open.end(), column) == 0)
        return 0;
      const std::vector<double> values = reader.table.column_at(column, Table::Gaps::allowed);
      return (std::count(values.begin(), values.end(), 0) > 0) == (k == 0) ? 1 : 0;
    };
    columns[k] =
        columns[k] ? columns[k] : reader.require({roles[k].what, roles[k].parameter, fits});
  }
  return {*columns[0], *columns[1]};
}

class TableEmbrittlement : public EmbrittlementLaw {
  static constexpr const char *path = "Hydrogen/Toughness table/File";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_files(
        path, "A CSV file for the law 'table', with lattice concentrations from 0, and "
              "toughnesses in any one unit. Repeats are averaged.");
    parameters.declare_choice(
        table_section + "Quantity", {"fracture energy", "stress intensity"},
        "What the toughness is. Gc scales with the square of a stress intensity.");
    for (const std::string name : {"Concentration", "Toughness"})
      parameters.declare_text(table_section + name + " column", "",
                              "Its name in the file, if the names and units do not show it.");
  }

  explicit TableEmbrittlement(const Parameters &parameters) {
    TableReader reader(parameters, path);
    const auto [concentration_column, toughness_column] = toughness_columns(reader);
    const auto concentrations = reader.values(concentration_column, "wt ppm");
    const bool is_intensity = parameters.choice(table_section + "Quantity") == "stress intensity";
    check_quantity(parameters, reader.headings[toughness_column], is_intensity);
    reader.headings[toughness_column].unit.clear(); // only ratios count
    const auto values = reader.values(toughness_column, std::nullopt);

    std::map<double, std::pair<double, double>> sums; // of the values, and of 1
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (concentrations[i] < 0 || values[i] <= 0)
        reader.fail_at(
            i, "it has a negative concentration, or a toughness that is not positive. Correct it.");
      auto &[sum, count] = sums[concentrations[i]];
      constexpr double usual_scatter = 1.5;
      if (count > 0 && std::max(values[i] * count / sum, sum / count / values[i]) > usual_scatter)
        reader.fail_at(i, "it is too far from other rows of its concentration to be averaged with "
                          "them. Keep the rows of one steel at one temperature, or one value.");
      sum += values[i];
      ++count;
    }
    if (sums.size() < values.size())
      reader.note("rows of one concentration are averaged");
    reader.report();
    for (const auto &[concentration, sum] : sums)
      factors.emplace_hint(factors.end(), concentration, sum.first / sum.second);
    if (factors.count(0) == 0)
      parameters.fail(
          path, "the toughness without hydrogen is missing. Add a row for the concentration 0.");
    const double pristine = factors.at(0);
    for (auto &entry : factors)
      entry.second = std::pow(entry.second / pristine, is_intensity ? 2 : 1);
  }

  double toughness_factor(const HydrogenAtPoint &hydrogen) const override {
    const auto above = factors.upper_bound(hydrogen.concentration), below = std::prev(above);
    if (above == factors.end())
      return below->second;
    return below->second + (above->second - below->second) *
                               (hydrogen.concentration - below->first) /
                               (above->first - below->first);
  }

private:
  std::map<double, double> factors;

  static void check_quantity(const Parameters &parameters, const Heading &heading,
                             const bool is_intensity) {
    const std::string other = is_intensity ? "fracture energy" : "stress intensity";
    const std::string name = comparable(heading.name);
    const bool is_named_k = name.rfind('k', 0) == 0 && heading.words[0].size() <= 4;
    const std::string other_unit = is_intensity ? "N/mm" : stress_intensity_unit;
    if (const std::string unit = heading.unit_like(other_unit); measures(unit, other_unit))
      parameters.fail(table_section + "Quantity", "the column '" + heading.name + "' is in " +
                                                      unit + ". Set this to " + other + ".");
    if (name.find(comparable(other)) != name.npos || (is_named_k && !is_intensity))
      parameters.fail(table_section + "Quantity", "the column '" + heading.name +
                                                      "' is named like a " + other +
                                                      ". Set this to that, or rename the column.");
  }
};

EMBRITTLE_REGISTER(
    EmbrittlementLaw, TableEmbrittlement, "table",
    "interpolates Gc linearly in the Toughness table, and keeps its last value beyond it.")
} // namespace
} // namespace Embrittle
