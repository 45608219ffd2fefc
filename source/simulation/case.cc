#include <embrittle/simulation/case.h>
#include <embrittle/simulation/simulation.h>

namespace Embrittle {
namespace {
template <int dim, typename Action>
auto with_simulation_in(const Parameters &parameters, MPI_Comm communicator, Log &log,
                        const Action &action) {
  const std::string directory = parameters.text("Output directory");
  if (directory.empty())
    parameters.fail_as_missing("Output directory");
  Simulation<dim> simulation(parameters, communicator, log);
  log.print(simulation.describe());
  for (const std::string &warning : parameters.warnings())
    log.print("Warning: " + warning);
  return action(simulation, directory);
}

template <typename Action>
auto with_simulation(const Parameters &parameters, MPI_Comm communicator, Log &log,
                     const Action &action) {
  return parameters.choice("Dimension") == "3d"
             ? with_simulation_in<3>(parameters, communicator, log, action)
             : with_simulation_in<2>(parameters, communicator, log, action);
}
} // namespace

Parameters declare_all_parameters() {
  Parameters parameters;
  parameters.declare_text("Constants", "",
                          "Names for numbers that any value may use, as in 'a = 1, b = 2 * a'.");
  parameters.declare_text("Output directory", "output",
                          "Where the results go, relative to the working directory.");
  Simulation<2>::declare_parameters(parameters);
  Simulation<3>::declare_parameters(parameters);
  return parameters;
}

Parameters Case::parameters() const {
  Parameters result = declare_all_parameters();
  for (const Setting &setting : settings)
    result.set(setting.path, setting.value, setting.origin);
  for (const Setting &definition : definitions)
    result.define(definition.path, definition.value, definition.origin);
  result.validate();
  return result;
}

void check_case(const Parameters &parameters, MPI_Comm communicator, Log &log) {
  with_simulation(parameters, communicator, log,
                  [&](auto &, const std::string &) { log.print("The case is valid."); });
}

Record run_case(const Parameters &parameters, MPI_Comm communicator, Log &log) {
  return with_simulation(parameters, communicator, log,
                         [&](auto &simulation, const std::string &path) {
                           const OutputDirectory directory(path, communicator);
                           directory.set_earlier_results_aside(log);
                           log.attach(directory.path / "log.txt");
                           return simulation.run(directory);
                         });
}

} // namespace Embrittle
