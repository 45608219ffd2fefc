#pragma once

#include <embrittle/base/mandel.h>
#include <embrittle/base/source_place.h>
#include <embrittle/discretization/discretization.h>

#include <list>

namespace Embrittle {

/// A symmetric tensor at each point, by component in Mandel's notation.
template <int dim>
using PointTensors = std::array<PointVector, n_strain_components<dim>>;

/// Where a field has its values.
enum class Layout {
  uniform,    ///< one value for the whole body
  nodes,      ///< a complete NodalVector
  cell_nodes, ///< a CellNodeVector
  points      ///< a PointVector
};

/// Where a run shows a field.
enum class Shown {
  nowhere,  ///< only other code reads it
  in_files, ///< in solution.pvd
  fully     ///< also in statistics.csv, with its extremes and at the probes, if it is a scalar
};

/// A named field, as one part of the program offers it to the others. It always gives the values of
/// the moment, in whichever layout the reader asks for. Reading is collective.
template <int dim>
class Field {
public:
  /// Gives the values in the field's own layout. It is called on all ranks.
  using Source = std::function<std::vector<double>()>;

  /// Fields::offer() makes these.
  Field(const Discretization<dim> &discretization, std::string name, Layout layout, Source source,
        unsigned int n_components, SourcePlace origin);

  /// In the field's own layout. Throws std::logic_error if their number does not fit it.
  std::vector<double> values() const;
  /// One component at the Gauss points.
  PointVector at_points(unsigned int component = 0) const;
  /// One component at the nodes of each cell. Values at points are averaged around the nodes.
  CellNodeVector at_cell_nodes(unsigned int component = 0) const;
  /// One component as a complete field. Where it jumps, a node takes the mean.
  NodalVector at_nodes(unsigned int component = 0) const;

  const Discretization<dim> &discretization; ///< that it lives on
  const std::string name;                    ///< also in the output
  const Layout layout;                       ///< of values()
  const unsigned int n_components;           ///< 1, but for a vector on the nodes
  const SourcePlace origin;                  ///< where it was offered
  Shown shown = Shown::fully;                ///< may be changed until the run starts
  std::string unit; ///< likewise; spelt as in a case file, for its columns and for units.json

private:
  Source source;
};

/// The fields of a run, by name. Offer yours in a constructor, and look others up from setup() on.
/// doc/extending.md lists the built-in ones.
template <int dim>
class Fields {
public:
  /// Discretization::fields() has the one that a run uses.
  explicit Fields(const Discretization<dim> &discretization) : discretization(discretization) {}

  /// Offers a vector that outlives the run, such as one that the State moves with the mesh. Throws
  /// InputError if the name is taken. Only a field on the nodes may have `dim` components; any
  /// other number but 1 throws std::logic_error. Call it on all ranks, though it does not
  /// communicate.
  Field<dim> &offer(const std::string &name, Layout layout, const std::vector<double> &values,
                    unsigned int n_components = 1, SourcePlace caller = {});
  /// A temporary would be gone when it is read.
  Field<dim> &offer(const std::string &, Layout, std::vector<double> &&, unsigned int = 1) = delete;
  /// As offer(), for a field that is computed only when it is read.
  Field<dim> &offer_computed(const std::string &name, Layout layout,
                             typename Field<dim>::Source source, SourcePlace caller = {});

  /// Whether a field has that name. Not collective.
  bool has(const std::string &name) const;
  /// Throws InputError if no field has that name. Not collective.
  Field<dim> &operator[](const std::string &name);
  /// In the order of the offers. Not collective.
  const std::list<Field<dim>> &all() const { return fields; }

private:
  const Discretization<dim> &discretization;
  std::list<Field<dim>> fields;

  Field<dim> &add(Field<dim> field);
};

} // namespace Embrittle
