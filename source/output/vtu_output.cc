#include "vtu_output.h"

#include <embrittle/base/errors.h>

#include "base/compatibility.h"
#include "files.h"
#include "shared_file.h"

#include <boost/property_tree/detail/xml_parser_utils.hpp>

namespace Embrittle {
using namespace dealii;

namespace {
/// The ranks of the same `colour` join their VTU files into one.
void write_in_groups(const int colour, const std::filesystem::path &file, std::string content,
                     MPI_Comm communicator) {
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(communicator, colour, 0, &group);
  std::exception_ptr error;
  if (group != MPI_COMM_NULL) {
    const unsigned int rank = Utilities::MPI::this_mpi_process(group);
    if (rank + 1 < Utilities::MPI::n_mpi_processes(group))
      content.erase(content.rfind("</UnstructuredGrid>"));
    if (rank > 0)
      content.erase(0, content.find("<Piece"));
    try {
      write_shared_file(file, content, group);
    } catch (const RunError &) {
      error = std::current_exception();
    }
    MPI_Comm_free(&group);
  }
  share_errors(communicator, [&] {
    if (error)
      std::rethrow_exception(error);
  });
}
} // namespace

template <int dim>
VtuOutput<dim>::VtuOutput(const Discretization<dim> &discretization)
    : discretization(discretization) {
  DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = Compatibility::fast_compression;
  this->set_flags(flags);
}

template <int dim>
void VtuOutput<dim>::add_by_cell(const std::string &name, const CellNodeVector &field) {
  names.push_back(boost::property_tree::xml_parser::encode_char_entities(name));
  columns.emplace_back(field.begin(), field.end());
}

template <int dim>
void VtuOutput<dim>::add_nodal(const std::string &name, const NodalVector &field,
                               const unsigned int n_components) {
  CellNodeVector values(discretization.node_volumes.size());
  for (unsigned int c = 0; c < n_components; ++c) {
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = field[discretization.nodes().of_cell(0)[i] * n_components + c];
    add_by_cell(name, values);
  }
  if (n_components > 1)
    vector_ranges.emplace_back(names.size() - n_components, names.size() - 1, names.back(),
                               DataComponentInterpretation::component_is_part_of_vector);
}

template <int dim>
void VtuOutput<dim>::build_patches() {
  const unsigned int n = discretization.per_cell;
  patches.resize(discretization.n_cells());
  for (std::size_t c = 0; c < patches.size(); ++c) {
    const unsigned int *nodes = discretization.nodes().of_cell(c);
    Patch &patch = patches[c];
    patch.patch_index = c;
    patch.reference_cell = ReferenceCells::get_hypercube<dim>();
    patch.n_subdivisions = discretization.degree;
    patch.points_are_available = true;
    for (const unsigned int v : GeometryInfo<dim>::vertex_indices())
      patch.vertices[v] = discretization.node_positions[nodes[discretization.node_of_vertex(v)]];
    patch.data.reinit(columns.size() + dim, n);
    for (unsigned int k = 0; k < n; ++k) {
      for (std::size_t row = 0; row < columns.size(); ++row)
        patch.data(row, k) = columns[row][c * n + k];
      for (unsigned int d = 0; d < dim; ++d)
        patch.data(columns.size() + d, k) = discretization.node_positions[nodes[k]][d];
    }
  }
}

template <int dim>
void VtuOutput<dim>::write(const std::filesystem::path &folder, const std::string &stem,
                           const unsigned int max_files) {
  MPI_Comm communicator = discretization.communicator;
  on_first_rank(communicator, [&] { std::filesystem::create_directories(folder); });
  build_patches();

  // Ranks without cells write nothing, since readers trip over empty pieces.
  const int has_cells = patches.empty() ? 0 : 1;
  int position = 0;
  MPI_Scan(&has_cells, &position, 1, MPI_INT, MPI_SUM, communicator);
  const unsigned int n_writers = Utilities::MPI::sum(has_cells, communicator);
  const unsigned int n_files = std::min(n_writers, max_files);
  std::vector<std::string> pieces;
  for (unsigned int i = 0; i < n_files; ++i)
    pieces.push_back(stem + "." + std::to_string(i) + ".vtu");
  const int piece =
      has_cells != 0 ? static_cast<int>((position - 1) * n_files / n_writers) : MPI_UNDEFINED;

  std::string content;
  share_errors(communicator, [&] {
    std::ostringstream stream;
    if (has_cells != 0)
      this->write_vtu(stream);
    content = stream.str();
    if (has_cells != 0 && n_files == n_writers)
      write_file(folder / pieces[piece], content);
  });
  if (n_files < n_writers)
    write_in_groups(piece, has_cells != 0 ? folder / pieces[piece] : "", content, communicator);
  on_first_rank(communicator, [&] {
    std::ostringstream record;
    this->write_pvtu_record(record, pieces);
    write_file(folder / (stem + ".pvtu"), record.str());
  });
}

template class VtuOutput<2>;
template class VtuOutput<3>;
} // namespace Embrittle
