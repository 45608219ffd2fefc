#include <embrittle/base/errors.h>
#include <embrittle/driver/case.h>
#include <embrittle/materials/growth_law.h>

#include "earlier_defaults.h"
#include "input/measured_histories.h"
#include "input/typed_paths.h"
#include "materials/data_sheet.h"
#include "method.h"
#include "simulation.h"

#include <dlfcn.h>

namespace Embrittle {
namespace {
const std::string libraries_path = "Additional shared libraries";

void declare_libraries(Parameters &parameters) {
  parameters.declare_files(libraries_path, "Plugins to load, separated by ';'.");
}

/// Plugins register their classes as they load, so this must come before the declarations.
void load_plugins(const std::vector<Setting> &settings) {
  Parameters early;
  declare_libraries(early);
  for (const Setting &setting : settings)
    if (early.is_declared(setting.path))
      early.set(setting.path, setting.value, setting.origin);
  for (const auto &library : early.files(libraries_path))
    if (dlopen(std::filesystem::absolute(library).c_str(), RTLD_NOW | RTLD_GLOBAL) == nullptr)
      early.fail(libraries_path,
                 std::string(dlerror()) +
                     ". Check the path, and build the plugin against this installation.");
}

std::unique_ptr<Method> method_of(const Parameters &parameters) {
  return Registry<Method>::create(parameters.choice("Solver/Method"), parameters);
}
} // namespace

Parameters Case::defaults() const {
  load_plugins(settings);
  Parameters result;
  result.declare_text("Constants", "",
                      "Names for numbers that any value may use, as in 'a = 1, b = 2 * a'. A "
                      "further line adds to them.");
  MeasuredHistories::declare_parameters(result);
  result.declare_verbatim("Output directory", "output",
                          "Where the results go, relative to the working directory.");
  declare_libraries(result);
  Simulation<2>::declare_parameters(result);
  Simulation<3>::declare_parameters(result);
  Registry<Method>::declare_choice(result, "Solver/Method", "finite elements",
                                   "How the case is solved.");
  if (declare_more)
    declare_more(result);
  use_set_of_defaults(set_of_defaults, result);
  return result;
}

Parameters Case::parameters(Parameters declared) const {
  Parameters result = std::move(declared);
  for (const Setting &setting : settings)
    result.set(path_for_setting(setting.path, setting.value), setting.value, setting.origin);
  for (const Setting &definition : definitions)
    result.define(definition.path, definition.value, definition.origin);
  result.validate();
  apply_data_sheet(result);
  read_model_choices(result);
  result.text(libraries_path); // has had its effect
  return result;
}

std::filesystem::path output_directory(const Parameters &parameters) {
  if (parameters.text("Output directory").empty())
    parameters.fail_as_missing("Output directory");
  return with_home(parameters.text("Output directory"), "");
}

Record with_row(Record summary, const Record &row) {
  for (const auto &[name, value] : row.entries)
    if (!summary.has_key(name))
      summary.set(name, value, row.unit(name));
  return summary;
}

Record check_case(const Parameters &parameters, MPI_Comm communicator, Log &log,
                  const bool inspects_mesh) {
  return method_of(parameters)->check(communicator, log, inspects_mesh);
}

Record run_case(const Parameters &parameters, MPI_Comm communicator, Log &log, const bool resumes) {
  return method_of(parameters)->run(communicator, log, resumes);
}

bool is_instant(const Parameters &parameters) {
  return dynamic_cast<const InstantMethod *>(method_of(parameters).get()) != nullptr;
}

bool is_assessed_in_run(const Parameters &parameters) {
  return has_growth_law(parameters) || is_instant(parameters);
}

Record result_of_case(const Parameters &parameters) {
  return dynamic_cast<const InstantMethod &>(*method_of(parameters)).result();
}

} // namespace Embrittle
