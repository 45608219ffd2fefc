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

/// The largest of the values on all ranks; -infinity if there are none.
double largest_value(const std::vector<double> &values, MPI_Comm communicator);

/// The nodes of continuous elements of one degree. All fields share them.
class NodeSpace {
public:
  struct Weighted {
    unsigned int node;
    double weight;
  };

  /// Cells are numbered in the order of the mesh's locally owned active cells.
  template <int dim>
  NodeSpace(const dealii::parallel::distributed::Triangulation<dim> &mesh, unsigned int degree);

  /// The nodes of a cell in lexicographic order. The last batch is filled with the last cell.
  const unsigned int *of_cell(const std::size_t cell) const {
    AssertIndexRange(cell * per_cell, cell_nodes.size() + 1);
    return cell_nodes.data() + cell * per_cell;
  }

  bool is_hanging(const unsigned int node) const {
    return first_master[node] != first_master[node + 1];
  }
  /// The nodes that a hanging node follows.
  dealii::ArrayView<const Weighted> masters(const unsigned int node) const {
    return {all_masters.data() + first_master[node], first_master[node + 1] - first_master[node]};
  }

  void update_ghosts(NodalVector &vector, unsigned int n_components) const;
  /// Adds the ghost values to their owners', or takes the larger, and sets them to zero.
  void send_to_owners(NodalVector &vector, unsigned int n_components,
                      dealii::VectorOperation::values operation) const;
  void complete(NodalVector &field, unsigned int n_components) const;
  void condense(NodalVector &residual, unsigned int n_components) const;
  /// Gives every copy of a node the largest value that any rank has for it.
  void share_maximum(NodalVector &vector, unsigned int n_components) const;

  /// The sum over owned nodes on all ranks.
  double dot(const NodalVector &a, const NodalVector &b, unsigned int n_components) const;

  /// Over owned nodes on all ranks.
  double largest_magnitude(const NodalVector &a, unsigned int n_components) const;
  double largest_difference(const NodalVector &a, const NodalVector &b) const;

  MPI_Comm communicator;
  unsigned int per_cell = 0;
  std::size_t n_owned = 0;
  std::size_t n_local = 0; ///< owned and ghost
  std::uint64_t n_global = 0;
  std::vector<unsigned int> hanging_nodes;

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
