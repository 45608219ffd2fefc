#pragma once

#include <embrittle/discretization/state.h>
#include <embrittle/output/record.h>

#include <filesystem>

namespace Embrittle {

/// The header of a checkpoint, unchecked; none if it cannot be read. Not collective.
std::optional<Record> read_checkpoint_header(const std::filesystem::path &file);

/// One checkpoint, in a format that depends neither on the ranks nor on the version of deal.II.
/// doc/clusters.md describes it.
template <int dim>
class CheckpointFile {
public:
  static constexpr unsigned int format_version = 2;

  /// The file is unreadable, cut short or altered.
  struct Damaged : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

  /// Collective. The file appears whole or not at all. Throws RunError.
  static void write(const std::filesystem::path &file, Record header,
                    const Discretization<dim> &discretization, const State<dim> &state);

  /// Collective. Throws Damaged, or InputError if the file is of another case or a later format.
  CheckpointFile(const std::filesystem::path &file, const Discretization<dim> &discretization,
                 const State<dim> &state);

  /// Flags the cells that differ from the stored mesh, and says whether any rank has some.
  bool flag_differences() const;
  /// Once the mesh is the stored one.
  void load(State<dim> &state) const;

  Record header;

private:
  /// Cells are stored in the order of p4est's curve, which sorts their keys.
  struct Key {
    std::uint64_t tree, path, level;
  };

  const Discretization<dim> &discretization;
  std::shared_ptr<const char> bytes; ///< the mapped file, of which a rank touches only its part
  const std::uint64_t *tree_of_coarse_cell = nullptr;
  const char *cells = nullptr;
  std::size_t n_cells = 0, cell_bytes = 0;

  static Key key_of(typename Discretization<dim>::Cell cell, const std::uint64_t *trees);
  static Record describe_case(const Discretization<dim> &discretization);
  void map_and_parse(const std::filesystem::path &file);
  /// The stored cell that has the first corner of this one.
  const Key &find(const typename Discretization<dim>::Cell &cell) const;
};

} // namespace Embrittle
