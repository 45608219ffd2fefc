#pragma once

#include <embrittle/geometry/geometry.h>
#include <embrittle/geometry/place.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/distributed/tria.h>

namespace Embrittle {

template <int dim>
class VaryingInputs;

enum class Kinematics { plane_strain, plane_stress, axisymmetric, three_dimensional };

/// A formula that holds on a place.
template <int dim>
struct PlacedValue {
  Place<dim> place;
  Expression value;
  unsigned int component = 0;
};

/// The distributed mesh, and the meaning of the names that a case uses for its parts.
template <int dim>
class Specimen {
public:
  static void declare_parameters(Parameters &parameters);

  /// `crack_cell_size` is as for Geometry::create_mesh().
  Specimen(const Parameters &parameters, MPI_Comm communicator, double crack_cell_size);

  /// A boundary, `all`, a point, `defects`, or a region. Errors name the parameter `path`.
  Place<dim> place(const std::string &path, const std::string &name) const;
  Place<dim> region(const std::string &path, const std::string &name) const;
  /// As region(), for one that a value is given for, and that must not be empty.
  Place<dim> region_in_use(const std::string &path, const std::string &name) const {
    return used_regions.emplace_back(region(path, name));
  }
  /// For a value that acts on faces. Throws InputError, ending in `cure`, if the place has none.
  void require_boundary(const Place<dim> &place,
                        const std::string &cure = "Name a boundary.") const;
  dealii::Point<dim> point(const std::string &path, const std::string &text) const;
  /// Splits "top y" into "top" and 1.
  std::pair<std::string, unsigned int> split_direction(const std::string &path,
                                                       const std::string &text) const;

  /// The entries of a list `place: value; ...`.
  std::vector<PlacedValue<dim>> values_by_place(const std::string &path) const;
  /// As values_by_place(), for values that act on faces.
  std::vector<PlacedValue<dim>> values_by_boundary(const std::string &path) const;
  /// One entry as values_by_boundary() makes them, for a list that you read yourself.
  PlacedValue<dim> value_on_boundary(const std::string &path, const std::string &name,
                                     const Expression &value) const;
  /// The entries of a list `place direction: value; ...`.
  std::vector<PlacedValue<dim>> values_by_direction(const std::string &path) const;
  /// The entries of a list `value; region: value; ...`. Empty only if the list is.
  std::vector<PlacedValue<dim>> values_by_region(const std::string &path) const;

  std::vector<std::string> boundary_names() const;
  std::vector<std::string> region_names() const;
  /// The points, and the places defined by conditions, that the case has asked for so far.
  const std::vector<Place<dim>> &features() const { return feature_places; }
  /// The regions that values have been given for.
  const std::vector<Place<dim>> &regions_in_use() const { return used_regions; }
  /// For each coarse cell, the number of the connected piece that it is in.
  std::vector<unsigned int> pieces() const;
  /// The cell size down to which such features are resolved.
  double feature_size() const { return longest_extent() / (dim == 2 ? 512 : 32); }

  /// For the library: the formulas of space that have been asked for so far.
  VaryingInputs<dim> &varying_inputs() const { return *inputs; }

  const Geometry<dim> &geometry() const { return *model; }
  double longest_extent() const;
  bool is_on_axis(const dealii::Point<dim> &point) const;
  bool is_unbreakable(const dealii::Point<dim> &point) const;

  const MPI_Comm communicator;
  const Kinematics kinematics;
  dealii::parallel::distributed::Triangulation<dim> mesh;
  dealii::BoundingBox<dim> bounds;
  std::optional<Place<dim>> defects;
  /// The faces behind the tips of the slits, if there are slits and something can break.
  std::optional<Place<dim>> slit_ends;
  bool has_sharp_tips = false; ///< the phase field is 1 on the slit_ends

private:
  const Parameters &parameters;
  std::unique_ptr<Geometry<dim>> model;
  Expression unbreakable;
  std::vector<Place<dim>> named_places;
  std::map<std::string, std::string> caveats;
  mutable std::vector<Place<dim>> feature_places, used_regions;
  std::shared_ptr<VaryingInputs<dim>> inputs;

  void add_named(const MeshNames<dim> &names);
  void add_named_by_condition(const std::string &path, typename Place<dim>::Kind kind);
  void read_defects();
  void find_slits();
  /// Notes that the parameter `path` uses a place.
  Place<dim> used_by(const std::string &path, Place<dim> place) const;
  [[noreturn]] void fail_to_find(const std::string &path, const std::string &kind,
                                 const std::string &name,
                                 const std::vector<std::string> &choices) const;
  std::optional<Place<dim>> find(const std::string &name, bool is_region) const;
};

} // namespace Embrittle
