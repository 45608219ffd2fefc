#include <embrittle/input/table.h>
#include <embrittle/materials/embrittlement_law.h>

namespace Embrittle {
namespace {
class TableEmbrittlement : public EmbrittlementLaw {
  static constexpr const char *path = "Hydrogen/Toughness table/File";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_files(path,
                             "A CSV file for the law 'table': lattice concentrations in wt ppm, "
                             "from 0, then toughnesses in any one unit. Repeats are averaged.");
    parameters.declare_choice(
        "Hydrogen/Toughness table/Quantity", {"fracture energy", "stress intensity"},
        "What the second column is. Gc goes with the square of a stress intensity.");
  }

  explicit TableEmbrittlement(const Parameters &parameters) {
    if (parameters.files(path).size() != 1)
      parameters.fail(path, "the law 'table' needs the name of one file. Set it.");
    const Table table = Table::read(parameters.files(path)[0]);
    std::vector<std::string> names;
    std::remove_copy(table.names.begin(), table.names.end(), std::back_inserter(names), "");
    if (names.size() < 2)
      parameters.fail(path, "the header needs a name for each of two columns. Add them.");
    if (comparable(names[1]).find("concentration") != std::string::npos)
      std::swap(names[0], names[1]);
    const auto concentrations = table.column(names[0]), values = table.column(names[1]);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (concentrations[i] < 0 || values[i] <= 0)
        parameters.fail(path, "row " + std::to_string(i + 1) +
                                  " has a negative concentration, or a " +
                                  "toughness that is not positive. Mend it.");
      factors[concentrations[i]] +=
          values[i] / static_cast<double>(std::count(concentrations.begin(), concentrations.end(),
                                                     concentrations[i]));
    }
    if (factors.count(0) == 0)
      parameters.fail(
          path, "the toughness without hydrogen is missing. Add a row for the concentration 0.");
    const double pristine = factors.at(0);
    const bool is_intensity =
        parameters.choice("Hydrogen/Toughness table/Quantity") == "stress intensity";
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
};

EMBRITTLE_REGISTER(
    EmbrittlementLaw, TableEmbrittlement, "table",
    "interpolates Gc linearly in the Toughness table, and keeps its last value beyond it.")
} // namespace
} // namespace Embrittle
