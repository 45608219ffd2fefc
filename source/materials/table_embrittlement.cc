#include <embrittle/materials/embrittlement_law.h>

#include "../input/table_columns.h"
#include "../input/unit_names.h"

#include <numeric>

namespace Embrittle {
namespace {
const std::string table_section = "Hydrogen/Toughness table/";

/// Finds the concentration and the toughness among the columns of a table.
class ToughnessColumns {
public:
  ToughnessColumns(const Parameters &parameters, Table &table)
      : parameters(parameters), table(table) {
    for (std::size_t index = 0; index < table.names.size(); ++index)
      if (!table.names[index].empty())
        open.push_back(index);
    if (open.size() < 2)
      parameters.fail(table_section + "File",
                      "the header needs a name for each of two columns. Add them.");
    const auto named_first = take_named("Concentration column");
    const auto named_second = take_named("Toughness column");
    auto first = named_first ? named_first : take_best(&concentration_rank);
    auto second = named_second ? named_second : take_best(&toughness_rank);
    const std::size_t n_missing = (first ? 0 : 1) + (second ? 0 : 1);
    if (n_missing > 0) {
      std::map<Content, std::vector<std::size_t>> by_content;
      for (const std::size_t index : std::exchange(open, {}))
        by_content[content_of(index)].push_back(index);
      is_guess = is_guess || by_content[Content::values].size() != n_missing;
      for (const auto &[content, columns] : by_content)
        open.insert(open.end(), columns.begin(), columns.end());
    }
    concentration = first ? *first : open[0];
    toughness = second ? *second : open[first ? 0 : 1];
    const std::string choice = "the column '" + table.names[concentration] +
                               "' is the concentration, and '" + table.names[toughness] +
                               "' the toughness";
    if (is_guess)
      table.warnings.push_back(choice + ", by a guess. Set the Concentration column and the " +
                               "Toughness column.");
    else
      table.notes.push_back(choice);
  }

  std::size_t concentration = 0, toughness = 0;

private:
  /// Of a column, in the order in which one is taken for want of a name.
  enum class Content { values, test_numbers, words };

  const Parameters &parameters;
  const Table &table;
  std::vector<std::size_t> open;
  bool is_guess = false;

  Content content_of(const std::size_t index) const {
    std::vector<double> values;
    try {
      values = table.column_at(index);
    } catch (const InputError &) {
      return Content::words;
    }
    const std::string name = comparable(Heading(table, index).name);
    const std::set<std::string> names = {"id", "no", "no.", "number", "run", "specimen", "test"};
    std::vector<double> count(values.size());
    std::iota(count.begin(), count.end(), 1);
    return names.count(name) > 0 || values == count ? Content::test_numbers : Content::values;
  }

  static int rank_by(const Heading &heading, const std::set<std::string> &names,
                     const std::vector<std::string> &stems, const bool has_unit) {
    const std::string name = comparable(heading.name);
    const auto is_part = [&](const std::string &stem) { return name.find(stem) != name.npos; };
    const std::vector<std::string> scatter = {"std", "dev", "err", "uncert", "scatter"};
    if (std::any_of(scatter.begin(), scatter.end(), is_part))
      return 0;
    if (name == stems[0])
      return 4;
    if (std::any_of(stems.begin(), stems.end(), is_part))
      return 3;
    return (names.count(name) > 0 ? 1 : 0) + (has_unit ? 1 : 0);
  }

  static int concentration_rank(const Heading &heading) {
    return toughness_rank(heading) > 2
               ? 0
               : rank_by(heading, {"c", "c0", "cl", "ch", "h", "hydrogen", "conc", "ppm"},
                         {"concentration", "content"}, measures(heading.unit, "ppm"));
  }

  static int toughness_rank(const Heading &heading) {
    return rank_by(heading, {"g", "gc", "j", "jic", "jq", "k", "kc", "kic", "kih", "kth", "kq"},
                   {"toughness", "fractureenergy", "stressintensity"},
                   measures(heading.unit, "N/mm") || measures(heading.unit, stress_intensity_unit));
  }

  std::optional<std::size_t> take_best(const std::function<int(const Heading &)> &rank_of) {
    std::vector<int> ranks;
    for (const std::size_t index : open)
      ranks.push_back(rank_of(Heading(table, index)));
    const auto best = std::max_element(ranks.begin(), ranks.end());
    if (*best == 0)
      return std::nullopt;
    is_guess = is_guess || std::count(best, ranks.end(), *best) > 1;
    const auto chosen = open.begin() + (best - ranks.begin());
    const std::size_t index = *chosen;
    open.erase(chosen);
    return index;
  }

  std::optional<std::size_t> take_named(const std::string &parameter) {
    const std::string name = parameters.text(table_section + parameter);
    if (name.empty())
      return std::nullopt;
    const auto index = find_column(table, name);
    const auto chosen = index ? std::find(open.begin(), open.end(), *index) : open.end();
    if (chosen == open.end())
      parameters.fail(table_section + parameter, "there is no further column '" + name + "' in " +
                                                     table.source + "." +
                                                     suggest(name, table.names));
    open.erase(chosen);
    return index;
  }
};

class TableEmbrittlement : public EmbrittlementLaw {
  static constexpr const char *path = "Hydrogen/Toughness table/File";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_files(
        path, "A CSV file for the law 'table', with lattice concentrations from 0, and "
              "toughnesses in any one unit. Repeats are averaged.");
    parameters.declare_choice(
        table_section + "Quantity", {"fracture energy", "stress intensity"},
        "What the toughness is. Gc goes with the square of a stress intensity.");
    for (const std::string name : {"Concentration", "Toughness"})
      parameters.declare_text(table_section + name + " column", "",
                              "Its name in the file, if the names and units do not show it.");
  }

  explicit TableEmbrittlement(const Parameters &parameters) {
    if (parameters.files(path).size() != 1)
      parameters.fail(path, "the law 'table' needs the name of one file. Set it.");
    Table table = Table::read(parameters.files(path)[0]);
    const ToughnessColumns columns(parameters, table);
    check_for_unit_in_name(table, columns.concentration);
    const auto concentrations = converted_column(table, columns.concentration, "wt ppm");
    const auto values = table.column_at(columns.toughness);
    const bool is_intensity = parameters.choice(table_section + "Quantity") == "stress intensity";
    check_quantity(parameters, Heading(table, columns.toughness), is_intensity);
    report_table(table, parameters, path);

    std::map<double, std::pair<double, double>> sums; // of the values, and of 1
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (concentrations[i] < 0 || values[i] <= 0)
        parameters.fail(path, table.place_of(i) + " has a negative concentration, or a " +
                                  "toughness that is not positive. Mend it.");
      auto &[sum, count] = sums[concentrations[i]];
      sum += values[i];
      ++count;
    }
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
    const bool is_named_k = name.size() <= 3 && name.rfind('k', 0) == 0;
    if (measures(heading.unit, is_intensity ? "N/mm" : stress_intensity_unit))
      parameters.fail(table_section + "Quantity", "the column '" + heading.name + "' is in " +
                                                      heading.unit + ". Set this to " + other +
                                                      ".");
    if (name.find(comparable(other)) != name.npos || (is_named_k && !is_intensity))
      parameters.warn(table_section + "Quantity", "the column '" + heading.name +
                                                      "' looks like a " + other +
                                                      ". If it is one, set this to that.");
  }
};

EMBRITTLE_REGISTER(
    EmbrittlementLaw, TableEmbrittlement, "table",
    "interpolates Gc linearly in the Toughness table, and keeps its last value beyond it.")
} // namespace
} // namespace Embrittle
