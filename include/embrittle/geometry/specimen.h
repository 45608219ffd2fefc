#pragma once

#include <embrittle/geometry/geometry.h>
#include <embrittle/geometry/place.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/distributed/tria.h>

namespace Embrittle {

template <int dim>
class VaryingInputs;
template <int dim>
class SlitFaces;

/// The choice of "Dimension".
enum class Kinematics {
  plane_strain,     ///< with no strain along z
  plane_stress,     ///< with no stress along z
  axisymmetric,     ///< x is the radius, y the axis, and z goes round it
  three_dimensional ///< the only one with dim = 3
};

/// A formula that holds on a place.
template <int dim>
struct PlacedValue {
  Place<dim> place;           ///< a boundary, a region, some points or the defects
  Expression value;           ///< in the unit of its parameter
  unsigned int component = 0; ///< of a vector field: 0 for x
};

/// The distributed mesh, and the meaning of the names that a case uses for its parts.
///
/// Only the constructor communicates. A function that takes a `path` throws InputError, naming that
/// parameter, for a name or a text that it cannot use. It also notes places and formulas for the
/// mesh to resolve, so call it once, in a constructor, alike on all ranks, and keep the result.
template <int dim>
class Specimen {
public:
  /// For the library: declares "Dimension", the geometries, and the places that a case can define.
  static void declare_parameters(Parameters &parameters);

  /// For the library: makes the coarse mesh, as Geometry::create_mesh() does. Collective.
  Specimen(const Parameters &parameters, MPI_Comm communicator, double crack_cell_size);

  /// A boundary, `all` of the boundary, a point, `defects`, or a region.
  Place<dim> place(const std::string &path, const std::string &name) const;
  /// A region only. `all` and an empty name are the whole body.
  Place<dim> region(const std::string &path, const std::string &name) const;
  /// As region(), for one that a value is given for, and that must not be empty.
  Place<dim> region_in_use(const std::string &path, const std::string &name) const {
    return used_regions.emplace_back(region(path, name));
  }
  /// For a value that acts on faces. Throws InputError, ending in `cure`, if the place has none.
  void require_boundary(const Place<dim> &place,
                        const std::string &cure = "Name a boundary.") const;
  /// Reads "(x, y)" or "(x, y, z)", in mm. The coordinates may have units and constants.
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

  /// Of the geometry and the case, with those of points, and without `all`.
  std::vector<std::string> boundary_names() const;
  /// Of the geometry and the case, without `all`.
  std::vector<std::string> region_names() const;
  /// The points, and the places defined by conditions, that the case has asked for so far.
  const std::vector<Place<dim>> &features() const { return feature_places; }
  /// The regions that values have been given for.
  const std::vector<Place<dim>> &regions_in_use() const { return used_regions; }
  /// For each coarse cell, the number of the connected piece that it is in.
  std::vector<unsigned int> pieces() const;
  /// The cell size down to which the features() are resolved, in mm.
  double feature_size() const { return longest_extent() / (dim == 2 ? 512 : 32); }

  /// For the library: the formulas of space that have been asked for so far.
  VaryingInputs<dim> &varying_inputs() const { return *inputs; }

  /// The one that "Geometry/Model" chose.
  const Geometry<dim> &geometry() const { return *model; }
  /// The longest side of the `bounds`, in mm.
  double longest_extent() const;
  /// Whether x is 0, but for rounding. Always false unless the case is axisymmetric.
  bool is_on_axis(const dealii::Point<dim> &point) const;
  /// Whether a boundary face is in one of the `symmetry_planes`, judged at the `point`.
  bool is_mirror(dealii::types::boundary_id id, const dealii::Point<dim> &point) const;
  /// The one of the `symmetry_planes` whose plane has a boundary face, be that a mirror or a crack.
  /// Null if none has.
  const PlacedValue<dim> *
  symmetry_plane_at(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                    unsigned int face) const;
  /// How many times the part has what the mesh has: the `thickness`, doubled for each of the
  /// `symmetry_planes`. Integrals take it in.
  double multiplicity() const { return thickness * std::exp2(symmetry_planes.size()); }
  /// 2 if one of the `symmetry_planes` is normal to the axis, else 1. A force along that axis is
  /// opposed by its image, and does not add to it.
  double images_along(unsigned int axis) const;
  /// Whether forces and integrals are for each mm of thickness.
  bool is_per_thickness() const {
    return dim == 2 && kinematics != Kinematics::axisymmetric && !has_thickness;
  }
  /// The unit of a force or an integral, which is `unit` for each mm if they are.
  std::string unit_of_total(const std::string &unit) const {
    return is_per_thickness() ? unit + "/mm" : unit;
  }
  /// That of the ligament in the whole part, in mm^2.
  double whole_area(const Ligament<dim> &ligament) const {
    return ligament.area * multiplicity() / images_along(ligament.normal());
  }
  /// Whether "Fracture/Unbreakable" or the geometry says so. Throws InputError, on this rank alone,
  /// if that formula is not finite there.
  bool is_unbreakable(const dealii::Point<dim> &point) const;

  const MPI_Comm communicator; ///< of this run; in a study, not all of MPI_COMM_WORLD
  const Kinematics kinematics; ///< from "Dimension"
  /// Only Problems::change_mesh() may change it, or the State would not follow.
  dealii::parallel::distributed::Triangulation<dim> mesh;
  dealii::BoundingBox<dim> bounds; ///< of the vertices of the coarse mesh, in mm
  /// "Fracture/Initial damage" and "Fracture/Cracks", if the case has either and can break.
  std::optional<Place<dim>> defects;
  std::shared_ptr<const SlitFaces<dim>> slits; ///< for the library; null if the mesh has none
  /// The faces behind the tips of the slits, if there are slits and something can break.
  std::optional<Place<dim>> slit_ends;
  bool has_sharp_tips = false; ///< the phase field is 1 on the slit_ends
  double thickness = 1;        ///< of a plane case, in mm; 1 in the others
  /// The boundaries in which the part mirrors the mesh. Each has its normal as the component.
  std::vector<PlacedValue<dim>> symmetry_planes;

private:
  const Parameters &parameters;
  std::unique_ptr<Geometry<dim>> model;
  Expression unbreakable;
  std::vector<Place<dim>> named_places;
  std::map<std::string, std::string> caveats;
  mutable std::vector<Place<dim>> feature_places, used_regions;
  std::shared_ptr<VaryingInputs<dim>> inputs;
  bool has_thickness = false;

  void add_symmetry_plane(const std::string &name);
  void add_named(const MeshNames<dim> &names);
  void add_named_by_condition(const std::string &path, typename Place<dim>::Kind kind);
  void read_defects();
  void find_slits(bool can_break);
  std::vector<double> plane_positions; ///< of the `symmetry_planes`, along their normals
  /// Notes that the parameter `path` uses a place.
  Place<dim> used_by(const std::string &path, Place<dim> place) const;
  [[noreturn]] void fail_to_find(const std::string &path, const std::string &kind,
                                 const std::string &name,
                                 const std::vector<std::string> &choices) const;
  std::optional<Place<dim>> find(const std::string &name, bool is_region) const;
};

} // namespace Embrittle
