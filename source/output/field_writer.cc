#include <embrittle/base/errors.h>
#include <embrittle/output/field_writer.h>
#include <embrittle/output/vtu_output.h>

namespace Embrittle {
using namespace dealii;

template <int dim>
void FieldWriter<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_choice("Output/Fields", {"true", "false"}, "Whether to write solution.pvd.");
  parameters.declare_integer("Output/Field interval", "1", Range::non_negative(),
                             "Fields are written every this many steps, or never for 0, and always "
                             "at the Field times and the last step.");
  parameters.declare_assignments(
      "Output/Field times", "", "s", Range::non_negative(), no_variables,
      "Times that steps hit exactly, to write the fields, as in '1 h; 10 h'.");
  parameters.declare_integer("Output/Files per step", "8", Range::closed(1, infinity),
                             "With more ranks than this, they share files through MPI-IO.");
}

template <int dim>
FieldWriter<dim>::FieldWriter(const Problems<dim> &problems)
    : problems(problems), is_wanted(problems.parameters.choice("Output/Fields") == "true"),
      interval(problems.parameters.integer("Output/Field interval")),
      max_files(problems.parameters.integer("Output/Files per step")) {
  for (const Assignment &entry : problems.parameters.assignments("Output/Field times"))
    times.push_back(entry.value.at_time(0));
}

template <int dim>
bool FieldWriter<dim>::is_due(const unsigned int step, const double time) const {
  return (interval > 0 && step % interval == 0) || std::count(times.begin(), times.end(), time) > 0;
}

template <int dim>
void FieldWriter<dim>::write(const OutputDirectory &directory, const unsigned int step,
                             const double time) {
  const std::string stem =
      "step-" + Utilities::int_to_string(step, std::max(5U, Utilities::needed_digits(step)));
  if (!is_wanted || written.get(stem).index() > 0)
    return;
  const Discretization<dim> &discretization = problems.discretization;
  const Elasticity<dim> &elasticity = problems.elasticity();
  const Diffusion<dim> &diffusion = problems.diffusion();
  VtuOutput<dim> output(discretization);
  output.add_nodal("displacement", elasticity.displacement, dim);
  output.add_nodal("phase_field", problems.phase_field().field);
  output.add_by_cell("concentration", diffusion.concentration());
  for (auto trap = diffusion.stores.all.begin() + 1; trap != diffusion.stores.all.end(); ++trap)
    output.add_by_cell("trapped_in_" + trap->name, trap->amount);
  output.add_by_cell("coverage", diffusion.coverage());
  for (int s = 0; s < n_strain_components<dim>; ++s) {
    NodalVector stress = discretization.recover_at_nodes(elasticity.stress[s]);
    for (double &value : stress)
      value *= s < 3 ? 1 : M_SQRT1_2;
    output.add_nodal(
        std::string("stress_") + "xyz"[mandel_indices[s][0]] + "xyz"[mandel_indices[s][1]], stress);
  }
  output.add_nodal("hydrostatic_stress",
                   discretization.recover_at_nodes(elasticity.hydrostatic_stress()));
  output.write(directory.path / "solution", stem, max_files);
  written.set(stem, time);
  write_collection(directory);
}

template <int dim>
void FieldWriter<dim>::write_collection(const OutputDirectory &directory) const {
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
  for (const auto &[stem, time] : written.entries)
    text += "    <DataSet timestep=\"" +
            format_number(std::get<double>(time), Record::time_digits) +
            "\" part=\"0\" file=\"solution/" + stem + ".pvtu\"/>\n";
  directory.write("solution.pvd", text + "  </Collection>\n</VTKFile>\n");
}

template <int dim>
void FieldWriter<dim>::rewind(const OutputDirectory &directory, const Record &kept) {
  written = kept;
  if (is_wanted || !written.entries.empty())
    write_collection(directory);
  on_first_rank(directory.communicator, [&] {
    std::set<std::string> stems;
    for (const auto &entry : written.entries)
      stems.insert(entry.first);
    std::error_code no_folder;
    for (const auto &file :
         std::filesystem::directory_iterator(directory.path / "solution", no_folder))
      if (const std::string name = file.path().filename();
          name.rfind("step-", 0) == 0 && stems.count(name.substr(0, name.find('.'))) == 0)
        std::filesystem::remove(file);
  });
}

template class FieldWriter<2>;
template class FieldWriter<3>;
} // namespace Embrittle
