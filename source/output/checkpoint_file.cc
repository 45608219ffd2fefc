#include "checkpoint_file.h"

#include <embrittle/base/errors.h>

#include "shared_file.h"

#include <boost/algorithm/string/predicate.hpp>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

namespace Embrittle {
namespace {
namespace MPI = dealii::Utilities::MPI;
const std::string checkpoint_magic = "embrittle checkpoint, format ";
constexpr std::size_t first_line_bytes = 64;

template <typename Value>
void append_bytes(std::string &bytes, const Value *values, const std::size_t count) {
  bytes.append(reinterpret_cast<const char *>(values), count * sizeof(Value));
}
} // namespace

template <int dim>
auto CheckpointFile<dim>::key_of(typename Discretization<dim>::Cell cell,
                                 const std::uint64_t *trees) -> Key {
  Key key{0, 0, static_cast<std::uint64_t>(cell->level())};
  for (; cell->level() > 0; cell = cell->parent()) {
    const std::uint64_t child = cell->parent()->child_iterator_to_index(cell);
    key.path |= child << (64 - dim * cell->level());
  }
  key.tree = trees[cell->index()];
  return key;
}

/// What a case must share with a checkpoint. The moments stand for the coarse mesh.
template <int dim>
Record CheckpointFile<dim>::describe_case(const Discretization<dim> &discretization) {
  const Specimen<dim> &specimen = discretization.specimen;
  double moment = 0, weight = 0;
  for (const auto &cell : specimen.mesh.cell_iterators_on_level(0))
    for (const unsigned int v : cell->vertex_indices())
      for (unsigned int d = 0; d < dim; ++d) {
        weight = std::fmod(weight + 0.6180339887, 1.0);
        moment += weight * (cell->vertex(v)[d] + 2 * specimen.longest_extent());
      }
  return {{{"Dimension", static_cast<double>(specimen.kinematics)},
           {"geometry or coarse mesh", moment},
           {"number of coarse cells", static_cast<double>(specimen.mesh.n_cells(0))},
           {"Polynomial degree", static_cast<double>(discretization.degree)}}};
}

template <int dim>
void CheckpointFile<dim>::write(const std::filesystem::path &file, Record header,
                                const Discretization<dim> &discretization,
                                const State<dim> &state) {
  MPI_Comm communicator = discretization.communicator;
  const auto &mesh = discretization.specimen.mesh;
  const auto &permutation = mesh.get_coarse_cell_to_p4est_tree_permutation();
  const std::vector<std::uint64_t> trees(permutation.begin(), permutation.end());
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::size_t> order;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const Key key = key_of(discretization.cells[c], trees.data());
    order[{key.tree, key.path}] = c;
  }
  std::string bytes;
  std::uint64_t sum = 0;
  for (const auto &entry : order) {
    const std::size_t start = bytes.size();
    const Key key = key_of(discretization.cells[entry.second], trees.data());
    const std::vector<double> values = state.stored_values(entry.second);
    append_bytes(bytes, &key, 1);
    append_bytes(bytes, values.data(), values.size());
    sum += checksum({&bytes[start], bytes.size() - start});
  }

  for (const auto &[name, value] : describe_case(discretization).entries)
    header.set("case: " + name, value);
  header.set("fields", join(state.stored_components(), ";"));
  header.set("values per cell", static_cast<double>(discretization.per_cell));
  header.set("cells", static_cast<double>(mesh.n_global_active_cells()));
  header.set("checksum", std::to_string(MPI::sum(sum, communicator)));
  if (MPI::this_mpi_process(communicator) == 0) {
    std::string head = header.json(Record::all_digits);
    head.resize((head.size() + 7) / 8 * 8, ' ');
    const std::size_t json_bytes = head.size();
    append_bytes(head, trees.data(), trees.size());
    std::string line = checkpoint_magic + std::to_string(format_version) + " " +
                       std::to_string(json_bytes) + " " + std::to_string(trees.size()) + " " +
                       std::to_string(checksum(head));
    line.resize(first_line_bytes - 1, ' ');
    bytes.insert(0, line + '\n' + head);
  }

  write_shared_file(file, bytes, communicator);
}

std::optional<Record> read_checkpoint_header(const std::filesystem::path &file) {
  std::ifstream stream(file, std::ios::binary);
  std::size_t version = 0, json_bytes = 0;
  if (!(stream.seekg(checkpoint_magic.size()) >> version >> json_bytes) ||
      json_bytes > std::filesystem::file_size(file))
    return std::nullopt;
  std::string json(json_bytes, ' ');
  stream.seekg(first_line_bytes).read(json.data(), json.size());
  try {
    return Record::from_json(json);
  } catch (const std::runtime_error &) {
    return std::nullopt;
  }
}

template <int dim>
void CheckpointFile<dim>::map_and_parse(const std::filesystem::path &file) {
  const std::size_t size = std::filesystem::file_size(file);
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  void *address = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  ::close(descriptor);
  if (address == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
    throw Damaged("it cannot be read");
  bytes.reset(static_cast<char *>(address), [size](char *start) { ::munmap(start, size); });

  const std::string line(bytes.get(), std::min(size, first_line_bytes));
  std::size_t version = 0, json_bytes = 0, n_trees = 0, sum = 0;
  std::istringstream words(line);
  if (!boost::starts_with(line, checkpoint_magic) ||
      !(words.ignore(checkpoint_magic.size()) >> version))
    throw Damaged("it does not start like a checkpoint");
  if (version > format_version)
    throw InputError(file.string() + " has format " + std::to_string(version) +
                     ", from a later release. Resume it with that release.");
  words >> json_bytes >> n_trees >> sum;
  const std::size_t head_bytes = json_bytes + 8 * n_trees;
  if (std::max(json_bytes, n_trees) > size || first_line_bytes + head_bytes > size ||
      checksum({bytes.get() + first_line_bytes, head_bytes}) != sum)
    throw Damaged("its header is cut short or altered");

  header = Record::from_json({bytes.get() + first_line_bytes, json_bytes});
  tree_of_coarse_cell =
      reinterpret_cast<const std::uint64_t *>(bytes.get() + first_line_bytes + json_bytes);
  cells = bytes.get() + first_line_bytes + head_bytes;
  n_cells = static_cast<std::size_t>(header.number("cells"));
  cell_bytes = sizeof(Key) + sizeof(double) * split(header.text("fields"), ';').size() *
                                 static_cast<std::size_t>(header.number("values per cell"));
  if (first_line_bytes + head_bytes + n_cells * cell_bytes != size)
    throw Damaged("it is cut short");
}

template <int dim>
CheckpointFile<dim>::CheckpointFile(const std::filesystem::path &file,
                                    const Discretization<dim> &discretization,
                                    const State<dim> &state)
    : discretization(discretization) {
  MPI_Comm communicator = discretization.communicator;
  try {
    share_errors(communicator, [&] { map_and_parse(file); });
  } catch (const RunError &error) {
    throw Damaged(error.what());
  }
  const std::size_t rank = MPI::this_mpi_process(communicator);
  const std::size_t n_ranks = MPI::n_mpi_processes(communicator);
  std::uint64_t sum = 0;
  for (std::size_t c = n_cells * rank / n_ranks; c < n_cells * (rank + 1) / n_ranks; ++c)
    sum += checksum({cells + c * cell_bytes, cell_bytes});
  if (std::to_string(MPI::sum(sum, communicator)) != header.text("checksum"))
    throw Damaged("its data are altered");

  const auto refuse = [&](const std::string &difference) {
    throw InputError("--resume: " + file.string() + " is of another case: " + difference +
                     ". Resume with the case that wrote it, or start anew without --resume.");
  };
  for (const auto &[name, value] : describe_case(discretization).entries)
    if (std::abs(header.number("case: " + name) - std::get<double>(value)) >
        1e-11 * std::abs(std::get<double>(value)))
      refuse("the " + name + " differs");
  auto stored = split(header.text("fields"), ';'), needed = state.stored_components();
  stored.erase(std::remove_if(stored.begin(), stored.end(),
                              [&](const std::string &name) { return state.is_unfinished(name); }),
               stored.end());
  std::sort(stored.begin(), stored.end());
  std::sort(needed.begin(), needed.end());
  std::vector<std::string> unshared;
  std::set_symmetric_difference(stored.begin(), stored.end(), needed.begin(), needed.end(),
                                std::back_inserter(unshared));
  for (const std::string &name : unshared)
    if (!state.may_be_missing(name))
      refuse("only one of them has the field '" + name + "'");
}

template <int dim>
auto CheckpointFile<dim>::find(const typename Discretization<dim>::Cell &cell) const
    -> const Key & {
  const Key wanted = key_of(cell, tree_of_coarse_cell);
  const auto key_at = [&](const std::size_t c) {
    return reinterpret_cast<const Key *>(cells + c * cell_bytes);
  };
  std::size_t first = 0;
  for (std::size_t end = n_cells; end - first > 1;) {
    const std::size_t middle = (first + end) / 2;
    const bool is_after =
        std::tie(key_at(middle)->tree, key_at(middle)->path) > std::tie(wanted.tree, wanted.path);
    (is_after ? end : first) = middle;
  }
  return *key_at(first);
}

template <int dim>
bool CheckpointFile<dim>::flag_differences() const {
  bool differs = false;
  for (const auto &cell : discretization.specimen.mesh.active_cell_iterators())
    if (cell->is_locally_owned()) {
      const int level = static_cast<int>(find(cell).level);
      if (level > cell->level())
        cell->set_refine_flag();
      else if (level < cell->level())
        cell->set_coarsen_flag();
      differs = differs || level != cell->level();
    }
  return MPI::logical_or(differs, discretization.communicator);
}

template <int dim>
void CheckpointFile<dim>::load(State<dim> &state) const {
  state.restore(split(header.text("fields"), ';'), [&](const std::size_t c) {
    return reinterpret_cast<const double *>(&find(discretization.cells[c]) + 1);
  });
}

template class CheckpointFile<2>;
template class CheckpointFile<3>;
} // namespace Embrittle
