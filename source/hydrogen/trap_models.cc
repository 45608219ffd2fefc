#include <embrittle/materials/trap_model.h>

#include <regex>

namespace Embrittle {

namespace {
constexpr double atoms_per_ppm = 4.70e24; // in a cubic metre of iron

/// The formula that a name stands for, or else the text itself. Both laws are for iron.
std::string sites_formula(const std::string &text) {
  const std::string to_ppm = " / " + format_number(atoms_per_ppm);
  if (comparable(text) == comparable("Kumnick and Johnson"))
    return "10^(23.26 - 2.33 * exp(-5.5 * plastic_strain))" + to_ppm;
  // A site on each atomic plane along a line, of 1e10 + 2e16 p per square metre (Sofronis 2001).
  if (comparable(text) == comparable("dislocations"))
    return "sqrt(2) / 2.867e-10 * (1e10 + 2e16 * min(plastic_strain, 0.5))" + to_ppm;
  return text;
}

/// If the text is a number for each volume. To convert it, one must know the density of the metal.
std::optional<double> sites_in_cubic_metre(const std::string &text) {
  static const std::regex form(R"(([\d.eE+]+) *(sites|1|mol)? *(/ *([cm]?)m\^?3|([cm]?)m\^?-3))");
  std::smatch found;
  if (!std::regex_match(text, found, form))
    return std::nullopt;
  const std::string prefix = found.str(4) + found.str(5);
  return std::strtod(found.str(1).c_str(), nullptr) * (found[2] == "mol" ? 6.02214e23 : 1) *
         (prefix == "c"   ? 1e6
          : prefix == "m" ? 1e9
                          : 1);
}
} // namespace

void TrapModel::read_traps(const Parameters &parameters, const std::string &path,
                           const std::vector<Constant> &constants) {
  std::string form = "name: sites";
  for (const Constant &constant : constants)
    form += ", " + constant.name;
  for (const std::string &entry : parameters.list(path)) {
    const auto assignment = split_assignment(entry);
    const std::string &name = assignment.first;
    const auto parts = split(assignment.second, ',');
    const auto sites = [&] {
      if (const auto number = sites_in_cubic_metre(parts[0]))
        parameters.fail(path, "give the sites in wt ppm. For iron, '" + parts[0] + "' is " +
                                  format_number(*number / atoms_per_ppm, 3) + ".");
      Expression value = parameters.parse(path, sites_formula(parts[0]), "wt ppm",
                                          Range::non_negative(), of_space_and_time);
      // Iron has some 2e4 wt ppm of atoms.
      if (const double number = value.evaluate_unchecked({}); number > 1e6)
        parameters.warn(path, format_number(number) + " wt ppm is more sites than the metal has " +
                                  "atoms. If that is in a cubic metre of iron, write " +
                                  format_number(number / atoms_per_ppm, 3) + ".");
      return value;
    };
    if (const std::size_t in = name.rfind(" in "); in != name.npos && parts.size() == 1) {
      const auto trap = std::find_if(traps.begin(), traps.end(), [&](const Trap &t) {
        return comparable(t.name) == comparable(name.substr(0, in));
      });
      if (trap == traps.end())
        parameters.fail(path,
                        "'" + entry + "' is for no trap so far. Put '" + form + "' before it.");
      trap->sites_by_region.push_back({trim(name.substr(in + 4)), sites()});
      continue;
    }
    if (name.empty() || parts.size() != constants.size() + 1)
      parameters.fail(path, "cannot read '" + entry + "'. Write '" + form +
                                "', or 'name in region: sites', with decimal points.");
    Trap &trap = traps.emplace_back(Trap{name, sites(), {}});
    trap.path = path;
    for (std::size_t k = 0; k < constants.size(); ++k)
      trap.constants.push_back(
          parameters.parse(path, parts[k + 1], constants[k].unit, constants[k].range).at_time(0));
  }
}

namespace {
class EquilibriumTraps : public TrapModel {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text(
        "Hydrogen/Traps", "",
        "Traps in local equilibrium (Oriani), as 'name: sites, binding energy; ...', "
        "in wt ppm and kJ/mol. The sites may vary in space and time, and a further entry 'name in "
        "region: sites' sets them in a region. They may be one of the laws 'Kumnick and Johnson' "
        "and 'dislocations'.");
    for (const FieldVariable &field : {local_plastic_strain, local_temperature})
      parameters.allow_field("Hydrogen/Traps", field);
  }

  explicit EquilibriumTraps(const Parameters &parameters) {
    read_traps(parameters, "Hydrogen/Traps", {{"binding energy", "kJ/mol", Range::closed(0, 300)}});
  }

  void prepare(const double temperature, double /*step*/) override {
    gains.clear();
    for (const Trap &trap : traps)
      gains.push_back(1 / arrhenius(trap.constants[0], temperature));
  }

  Occupancy occupancy(const std::size_t trap, const double lattice_occupancy,
                      double /*before*/) const override {
    return saturate(0, gains[trap], lattice_occupancy);
  }

private:
  std::vector<double> gains;
};

class KineticTraps : public TrapModel {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text(
        "Hydrogen/Kinetic traps", "",
        "Traps with finite rates (McNabb and Foster), as 'name: sites, binding energy, "
        "attempt frequency, capture barrier; ...', in wt ppm, kJ/mol, 1/s and kJ/mol. "
        "The barrier to release is the sum of the two energies. The sites may vary as those of "
        "Traps do.");
    for (const FieldVariable &field : {local_plastic_strain, local_temperature})
      parameters.allow_field("Hydrogen/Kinetic traps", field);
  }

  explicit KineticTraps(const Parameters &parameters) {
    read_traps(parameters, "Hydrogen/Kinetic traps",
               {{"binding energy", "kJ/mol", Range::closed(0, 300)},
                {"attempt frequency", "1/s", Range::positive()},
                {"capture barrier", "kJ/mol", Range::closed(0, 300)}});
  }

  void prepare(const double temperature, const double step) override {
    memories.clear();
    gains.clear();
    for (const Trap &trap : traps) {
      const double capture = trap.constants[1] * arrhenius(trap.constants[2], temperature);
      const double release = capture * arrhenius(trap.constants[0], temperature);
      memories.push_back(1 / (1 + step * release));
      gains.push_back(capture / (1 / step + release));
    }
  }

  Occupancy occupancy(const std::size_t trap, const double lattice_occupancy,
                      const double before) const override {
    return saturate(memories[trap] * before, gains[trap], lattice_occupancy);
  }

private:
  std::vector<double> memories, gains;
};

EMBRITTLE_REGISTER(TrapModel, EquilibriumTraps, "equilibrium", "")
EMBRITTLE_REGISTER(TrapModel, KineticTraps, "kinetic", "")
} // namespace
} // namespace Embrittle
