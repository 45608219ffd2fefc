#pragma once

#include <deal.II/base/partitioner.h>
#include <deal.II/distributed/tria.h>

namespace Embrittle {

/// Values at the nodes that a rank owns, then at its ghost nodes, with components interleaved.
///
/// A field is kept *complete*: its ghost and hanging nodes hold their values. A residual is kept
/// *condensed*: those nodes have passed their share on, and hold zero.
using NodalVector = std::vector<double>;

/// Cells are worked on in batches of this many, one to a lane of a vector register.
constexpr unsigned int batch_size = 8;

/// `a` - `b`, of which `a` may have more entries. Not collective.
inline std::vector<double> difference(const std::vector<double> &a, std::vector<double> b) {
  for (std::size_t i = 0; i < b.size(); ++i)
    b[i] = a[i] - b[i];
  return b;
}

/// The largest of the values on all ranks; -infinity if there are none. Collective.
double largest_value(const std::vector<double> &values, MPI_Comm communicator);
/// The smallest and the largest of the values on all ranks. Collective.
std::pair<double, double> range_of(const std::vector<double> &values, MPI_Comm communicator);

/// The nodes of continuous elements of one degree. All fields share them.
///
/// The functions that take a NodalVector are collective, and need one of `n_local` times
/// `n_components` entries. Nodes go by their indices on this rank.
class NodeSpace {
public:
  /// A term of the sum that gives a hanging node its value.
  struct Weighted {
    unsigned int node; ///< which does not hang itself
    double weight;     ///< of its value
  };

  /// For the library: cells are numbered in the order of the mesh's locally owned active cells.
  /// Collective.
  template <int dim>
  NodeSpace(const dealii::parallel::distributed::Triangulation<dim> &mesh, unsigned int degree);

  /// The `per_cell` nodes of a cell in lexicographic order. Those of the next cell follow, and the
  /// last batch is filled with the last cell. Not collective.
  const unsigned int *of_cell(const std::size_t cell) const {
    AssertIndexRange(cell * per_cell, cell_nodes.size() + 1);
    return cell_nodes.data() + cell * per_cell;
  }

  /// Whether the node follows those of a coarser neighbour, and so is no unknown. Not collective.
  bool is_hanging(const unsigned int node) const {
    return first_master[node] != first_master[node + 1];
  }
  /// The nodes that a hanging node follows; none for any other. Not collective.
  dealii::ArrayView<const Weighted> masters(const unsigned int node) const {
    return {all_masters.data() + first_master[node], first_master[node + 1] - first_master[node]};
  }

  /// Copies the owners' values to the ghost nodes.
  void update_ghosts(NodalVector &vector, unsigned int n_components) const;
  /// Adds the ghost values to their owners', or takes the larger, and sets them to zero.
  void send_to_owners(NodalVector &vector, unsigned int n_components,
                      dealii::VectorOperation::values operation) const;
  /// Sets the ghost and the hanging nodes from the others. Call it after changing a field.
  void complete(NodalVector &field, unsigned int n_components) const;
  /// Adds the shares of hanging nodes to their masters, and of ghosts to their owners, and leaves
  /// zeros there. Call it after integrating a residual.
  void condense(NodalVector &residual, unsigned int n_components) const;
  /// Gives every copy of a node the largest value that any rank has for it.
  void share_maximum(NodalVector &vector, unsigned int n_components) const;

  /// The sum of a b over the owned nodes of all ranks. Hanging nodes count too, so one of the two
  /// is usually condensed.
  double dot(const NodalVector &a, const NodalVector &b, unsigned int n_components) const;

  /// Of any component, over the owned nodes of all ranks.
  double largest_magnitude(const NodalVector &a, unsigned int n_components) const;
  /// The largest magnitude of a - b, over the owned nodes of all ranks. For scalar fields only.
  double largest_difference(const NodalVector &a, const NodalVector &b) const;

  MPI_Comm communicator;                   ///< of the mesh
  unsigned int per_cell = 0;               ///< nodes
  std::size_t n_owned = 0;                 ///< by this rank; these come first
  std::size_t n_local = 0;                 ///< owned and ghost
  std::uint64_t n_global = 0;              ///< on all ranks, hanging ones included
  std::vector<unsigned int> hanging_nodes; ///< owned and ghost

private:
  std::vector<unsigned int> cell_nodes;
  std::vector<unsigned int> first_master;
  std::vector<Weighted> all_masters;
  mutable std::map<unsigned int, dealii::Utilities::MPI::Partitioner> partitioners;
  mutable std::vector<double> buffer;
  mutable std::vector<MPI_Request> requests;

  const dealii::Utilities::MPI::Partitioner &partitioner(unsigned int n_components) const;
};

} // namespace Embrittle
