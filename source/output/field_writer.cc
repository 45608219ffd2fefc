#include <embrittle/base/errors.h>
#include <embrittle/output/field_writer.h>
#include <embrittle/output/files.h>

#include "field_patches.h"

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
  const std::string record = "solution/" + stem + ".pvtu";
  if (!is_wanted || (!written.empty() && written.back().second == record))
    return;
  MPI_Comm communicator = problems.specimen.communicator;
  const std::filesystem::path folder = directory.path / "solution";
  on_first_rank(communicator, [&] { std::filesystem::create_directories(folder); });

  // Ranks without cells write nothing, since readers trip over empty pieces.
  const int has_cells = problems.discretization.n_cells() > 0 ? 1 : 0;
  int position = 0;
  MPI_Scan(&has_cells, &position, 1, MPI_INT, MPI_SUM, communicator);
  const unsigned int n_writers = Utilities::MPI::sum(has_cells, communicator);
  const unsigned int n_files = std::min(n_writers, max_files);
  std::vector<std::string> pieces;
  for (unsigned int i = 0; i < n_files; ++i)
    pieces.push_back(stem + "." + std::to_string(i) + ".vtu");
  const int piece =
      has_cells != 0 ? static_cast<int>((position - 1) * n_files / n_writers) : MPI_UNDEFINED;

  const FieldPatches<dim> patches(problems);
  MPI_Comm group = MPI_COMM_NULL;
  if (n_files < n_writers)
    MPI_Comm_split(communicator, piece, 0, &group);
  share_errors(communicator, [&] {
    if (group != MPI_COMM_NULL) {
      try {
        patches.write_vtu_in_parallel(folder / pieces[piece], group);
      } catch (const std::exception &) {
        fail_to_write(folder / pieces[piece], "MPI-IO reports an error");
      }
      MPI_Comm_free(&group);
    } else if (has_cells != 0) {
      std::ostringstream content;
      patches.write_vtu(content);
      write_file(folder / pieces[piece], content.str());
    }
  });

  on_first_rank(communicator, [&] {
    std::ostringstream content;
    patches.write_pvtu_record(content, pieces);
    write_file(directory.path / record, content.str());
  });
  written.emplace_back(time, record);
  std::ostringstream collection;
  DataOutBase::write_pvd_record(collection, written);
  directory.write("solution.pvd", collection.str());
}

template class FieldWriter<2>;
template class FieldWriter<3>;
} // namespace Embrittle
