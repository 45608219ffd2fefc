#include "field_writer.h"

#include <embrittle/base/errors.h>

#include "result_list.h"
#include "shared_file.h"
#include "vtu_output.h"

#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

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
  parameters.declare_integer(
      "Output/Maximum field steps", "0", Range::non_negative(),
      "The fields of at most this many steps are kept, or of all for 0. They are spread over the "
      "run, and take in the last step and the peak force. The Field times are always kept.");
  parameters.declare_integer("Output/Files per step", "8", Range::closed(1, infinity),
                             "With more ranks than this, they share files.");
}

template <int dim>
FieldWriter<dim>::FieldWriter(const Problems<dim> &problems)
    : problems(problems), is_wanted(problems.parameters.choice("Output/Fields") == "true"),
      interval(problems.parameters.integer("Output/Field interval")),
      max_files(problems.parameters.integer("Output/Files per step")),
      max_steps(problems.parameters.integer("Output/Maximum field steps")) {
  for (const Assignment &entry : problems.parameters.assignments("Output/Field times"))
    times.push_back(entry.value.at_time(0));
  const double end = problems.parameters.number("Time/End time");
  for (const double time : times)
    if (time > end * (1 + 1e-12))
      problems.parameters.warn("Output/Field times",
                               format_number(time) + " s is past the End time, " +
                                   format_number(end) + " s, and gets no fields. Check the units.");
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
  if (!std::exchange(has_claimed_files, true))
    claim_files(directory);
  VtuOutput<dim> output(problems.discretization);
  for (const Field<dim> &field : problems.fields().all())
    if (field.shown != Shown::nowhere && field.layout == Layout::nodes)
      output.add_nodal(field.name, field.values(), field.n_components);
    else if (field.shown != Shown::nowhere)
      output.add_by_cell(field.name, field.at_cell_nodes());
  output.write(directory.path / "solution", stem, max_files);
  written.set(stem, time);
  const std::size_t n_before = written.entries.size();
  while (max_steps > 0 && written.entries.size() > max_steps && drop_a_step()) {
  }
  write_collection(directory);
  if (written.entries.size() < n_before)
    remove_unlisted_files(directory);
  if (max_steps == 0 && !has_warned && n_before > 3)
    warn_of_size(directory, stem);
}

template <int dim>
void FieldWriter<dim>::claim_files(const OutputDirectory &directory) const {
  directory.claim("solution");
  directory.claim("solution.pvd");
  Record fields;
  for (const Field<dim> &field : problems.fields().all())
    if (field.shown != Shown::nowhere)
      fields.set(field.name, {}, field.unit);
  directory.write_units("solution.pvd", fields);
}

template <int dim>
bool FieldWriter<dim>::drop_a_step() {
  auto &entries = written.entries;
  const auto step_of = [&](const std::size_t i) { return std::stod(entries[i].first.substr(5)); };
  std::pair<double, std::size_t> least = {infinity, 0}; // the loss, and the entry
  for (std::size_t i = 0; i + 1 < entries.size(); ++i) {
    const double time = std::get<double>(entries[i].second);
    const double gap = i == 0 ? 1e20 : step_of(i + 1) - step_of(i - 1);
    if (std::count(times.begin(), times.end(), time) == 0)
      least = std::min(least, {time == time_of_peak ? 1e30 : gap, i});
  }
  if (std::isfinite(least.first))
    entries.erase(entries.begin() + least.second);
  return std::isfinite(least.first);
}

template <int dim>
void FieldWriter<dim>::warn_of_size(const OutputDirectory &directory, const std::string &stem) {
  constexpr double large = 1e8;
  const std::filesystem::path folder = directory.path / "solution";
  double bytes = 0;
  on_first_rank(directory.communicator, [&] {
    // Listing the folder at every step would be slow, so first make an estimate from above.
    const double n_files =
        std::min(max_files, Utilities::MPI::n_mpi_processes(directory.communicator));
    std::error_code late;
    if (2 * n_files * written.entries.size() *
            std::filesystem::file_size(folder / (stem + ".0.vtu"), late) >
        large)
      for (const auto &file : std::filesystem::directory_iterator(folder))
        if (const auto size = file.file_size(late); !late)
          bytes += size;
  });
  bytes = Utilities::MPI::max(bytes, directory.communicator);
  has_warned = bytes > large;
  if (has_warned)
    problems.parameters.warn("Output/Maximum field steps",
                             "the fields take " + std::to_string(std::lround(bytes / 1e6)) +
                                 " MB so far. Set this to keep those of fewer steps.");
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
  // Under a limit, some have gone since.
  std::vector<std::string> present;
  on_first_rank(directory.communicator, [&] {
    for (const auto &entry : kept.entries)
      if (std::filesystem::exists(directory.path / "solution" / (entry.first + ".pvtu")))
        present.push_back(entry.first);
  });
  written = {};
  for (const std::string &stem : Utilities::MPI::broadcast(directory.communicator, present, 0))
    written.entries.emplace_back(stem, kept.get(stem));
  if (!is_wanted && kept.entries.empty())
    return;
  claim_files(directory);
  write_collection(directory);
  remove_unlisted_files(directory);
}

template <int dim>
void FieldWriter<dim>::remove_unlisted_files(const OutputDirectory &directory) const {
  on_first_rank(directory.communicator, [&] {
    remove_drafts(directory.path / "solution");
    std::set<std::string> stems;
    for (const auto &entry : written.entries)
      stems.insert(entry.first);
    std::error_code no_folder;
    for (const auto &file :
         std::filesystem::directory_iterator(directory.path / "solution", no_folder))
      if (const std::string name = file.path().filename();
          is_file_of_step(name) && stems.count(name.substr(0, name.find('.'))) == 0)
        std::filesystem::remove(file);
  });
}

template class FieldWriter<2>;
template class FieldWriter<3>;
} // namespace Embrittle
