#pragma once

#include <embrittle/discretization/node_space.h>
#include <embrittle/geometry/specimen.h>

namespace Embrittle {

/// A value at each quadrature point of a rank, in the order of Discretization::point_index().
using PointVector = std::vector<double>;

/// A value at each node of each cell of a rank, so one that may jump between cells.
using CellNodeVector = std::vector<double>;

template <int dim>
class Fields;
template <int dim>
class Deformation;

/// The nodes and quadrature points of the current mesh, and the operations between them.
///
/// A cell has as many Gauss points as nodes. The points that fill the last batch of cells copy
/// those of the last cell, with zero weight.
///
/// Cells, nodes and points are those of this rank. Their indices, and references to nodes(), hold
/// until the mesh changes. Volumes are those of the whole part: see circumference().
/// Only the functions marked as collective communicate.
template <int dim>
class Discretization {
public:
  /// deal.II's handle of a cell.
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  /// The derivatives along each axis, at the points.
  using Gradient = std::array<PointVector, dim>;

  /// A face on the boundary.
  struct Face {
    unsigned int cell;   ///< among the `cells`
    unsigned int number; ///< among the faces of that cell, as deal.II counts them
  };

  /// For the library: declares "Solver/Polynomial degree".
  static void declare_parameters(Parameters &parameters);
  /// For the library: Problems has the one that a run uses. Collective.
  Discretization(const Parameters &parameters, const Specimen<dim> &specimen);

  /// For the library: follows a change of mesh. Throws InputError if a cell is inverted.
  /// Collective.
  void rebuild();

  /// The nodes that all fields share.
  const NodeSpace &nodes() const { return *node_space; }
  /// The nodes of linear elements, on which the algebraic multigrid works.
  const NodeSpace &vertices() const { return *vertex_space; }

  /// That this rank owns, which may be none.
  std::size_t n_cells() const { return cells.size(); }
  /// Of `batch_size` cells each. The last may not be full.
  std::size_t n_batches() const { return (cells.size() + batch_size - 1) / batch_size; }
  /// The size of a PointVector, with the points that fill the last batch.
  std::size_t n_points() const { return weights.size(); }
  /// The size of a CellNodeVector.
  std::size_t n_cell_nodes() const { return cells.size() * per_cell; }
  /// Where node `k` of a cell is in a scalar NodalVector.
  std::size_t node_index(const std::size_t cell, const unsigned int k) const {
    return nodes().of_cell(0)[cell_node_index(cell, k)];
  }
  /// Where node `k` of a cell is in a CellNodeVector.
  std::size_t cell_node_index(const std::size_t cell, const unsigned int k) const {
    AssertIndexRange(cell, n_cells());
    AssertIndexRange(k, per_cell);
    return cell * per_cell + k;
  }
  /// Where Gauss point `q` of a cell is in a PointVector. It is not at `cell * per_cell + q`.
  std::size_t point_index(const std::size_t cell, const unsigned int q) const {
    AssertIndexRange(cell, n_batches() * batch_size);
    AssertIndexRange(q, per_cell);
    return (cell / batch_size * per_cell + q) * batch_size + cell % batch_size;
  }
  /// The inverse of point_index(). The points that fill the last batch give the last cell.
  std::size_t cell_of_point(const std::size_t point) const {
    AssertIndexRange(point, n_points());
    return std::min(point / batch_size / per_cell * batch_size + point % batch_size, n_cells() - 1);
  }
  /// The position of vertex `v` among a cell's nodes.
  unsigned int node_of_vertex(unsigned int v) const;

  /// One component of a complete field at the points. It sizes the results. Either may be null.
  void evaluate(const NodalVector &field, unsigned int n_components, unsigned int component,
                PointVector *values, Gradient *gradients) const;
  /// Interpolates within each cell to its points. It sizes `values`.
  void evaluate_by_cell(const CellNodeVector &field, PointVector &values) const;

  /// Adds the integral of `source` N + `flux` . grad N, for each shape function N, to one component
  /// of `result`, without condensing it. `result` must have its size. Either integrand may be null.
  void integrate(const PointVector *source, const Gradient *flux, NodalVector &result,
                 unsigned int n_components, unsigned int component) const;

  /// The integral over the whole specimen. Collective.
  double integral(const PointVector &values) const;
  /// As integral(), with the `node_volumes` as weights. Collective.
  double integral_by_cell(const CellNodeVector &field) const;
  /// Of the whole specimen. Collective.
  double volume() const { return integral(PointVector(n_points(), 1)); }

  /// A complete field of averages around the nodes. Exact for linear functions at degree 2.
  /// Collective.
  NodalVector recover_at_nodes(const PointVector &values) const;
  /// A complete field, whose nodes take the mean of their cells' values, by volume. Collective.
  NodalVector average_at_nodes(const CellNodeVector &field) const;
  /// A complete scalar field, at the nodes of each cell.
  CellNodeVector by_cell(const NodalVector &field) const;

  /// Gives the points that only fill the last batch the values of the last cell, so that a loop
  /// over all points meets valid ones.
  void fill_last_batch(PointVector &values) const;

  /// The named fields that live on this mesh.
  Fields<dim> &fields() const { return *named_fields; }

  /// The shape functions of a cell at a point of the unit cell, in the order of its nodes.
  std::vector<double> shape_values(const dealii::Point<dim> &unit) const;
  /// As shape_values(), for their gradients by the unit coordinates.
  std::vector<dealii::Tensor<1, dim>> shape_gradients(const dealii::Point<dim> &unit) const;

  /// Specimen::multiplicity(), times 2 pi r in axisymmetric cases.
  double circumference(const dealii::Point<dim> &point) const;

  const Specimen<dim> &specimen; ///< has the mesh
  const MPI_Comm communicator;   ///< of this run; in a study, not all of MPI_COMM_WORLD
  const unsigned int degree;     ///< of the elements: 1 or 2
  const unsigned int per_cell;   ///< nodes, and points

  /// For the library: null unless strains are finite. The mechanics set it, before any other use.
  mutable std::shared_ptr<const Deformation<dim>> deformation;

  std::vector<Cell> cells;                        ///< that this rank owns
  std::vector<double> cell_sizes;                 ///< the longest edge of each, in mm
  std::vector<Face> boundary_faces;               ///< but none on the axis of symmetry
  std::vector<dealii::Point<dim>> node_positions; ///< of owned and ghost nodes, in mm
  CellNodeVector node_volumes;                    ///< the integrals of the shape functions

  std::vector<dealii::Point<dim>> points; ///< by point_index(), in mm
  PointVector weights;                    ///< the volume that each point stands for
  /// d(unit coordinate e) / d(x_d) at a group of `batch_size` points, by e, d and lane.
  const double *inverse_jacobians(const std::size_t first_point) const {
    return jacobians[jacobian_of_group[first_point / batch_size]].data();
  }

private:
  std::shared_ptr<const NodeSpace> node_space, vertex_space;
  std::shared_ptr<Fields<dim>> named_fields;
  double multiplicity;

  NodalVector recovery_weights;
  /// Successive groups share an entry where they agree, as in all parallelograms. Large cases are
  /// bound by the speed of memory, and these would be most of what an operator reads.
  std::vector<std::array<double, dim * dim * batch_size>> jacobians;
  std::vector<unsigned int> jacobian_of_group;

  void place_nodes();
  void measure_cells();
  void integrate_by_cell(const PointVector &weighted_values, CellNodeVector &result) const;
  NodalVector moments(const PointVector &values) const;
};

} // namespace Embrittle
