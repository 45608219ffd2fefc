#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

template <int dim>
class LocalFormulas;
template <int dim>
class CrackFluid;
template <int dim>
class Slits;
template <int dim>
class HoldingForces;
template <int dim>
class FollowerStiffness;

/// The tractions, pressures, forces and body forces of a case.
template <int dim>
class AppliedForces {
public:
  static void declare_parameters(Parameters &parameters);
  AppliedForces(const Parameters &parameters, const Discretization<dim> &discretization);

  bool is_empty() const { return loads.empty(); }
  /// The tractions and the forces, which have a place and a direction.
  std::vector<PlacedValue<dim>> directed_entries() const;
  /// Call whenever the mesh has changed.
  void setup();
  /// Throws InputError if a place is empty.
  void check() const;
  void set_time(double time);
  /// Takes the pressure off broken material, which it would blow away, or lets it into the cracks.
  void follow_damage(const PointVector &degradation);
  /// Whether any load depends on the displacement, as a pressure does with finite strains.
  bool follow_the_surface() const { return discretization.deformation && has_pressure(); }
  /// If so, call this whenever the displacement has changed. Collective.
  void follow_surface();
  /// Sets their derivative by it. Collective.
  void linearise(FollowerStiffness<dim> &stiffness) const;
  /// The mean of the given pressures on the marked boundary faces, those that a flaw takes from its
  /// surface included. Collective.
  double mean_pressure(const std::vector<bool> &faces, double at_time) const;
  /// That of the fluid which has entered the damage of a cell, or 0.
  double fluid_pressure(std::size_t cell) const;

  /// One component of all that acts on the marked boundary faces, and at the marked points.
  double total_on(const std::vector<bool> &faces, const NodalVector &nodes,
                  unsigned int component) const;

  /// For each node, the work of all loads on its shape function times the derivative of
  /// `displacement` along an axis, not condensed. Collective.
  NodalVector work_on_slope(const NodalVector &displacement, unsigned int axis) const;

  std::shared_ptr<HoldingForces<dim>> holding; ///< null unless a residual stress is held
  NodalVector at_nodes;                        ///< condensed
  bool is_zero = true;
  double load_factor = 1; ///< of all values, from the next set_time() on

private:
  struct Load {
    enum class Kind { traction, force, body_force, pressure, cap, fluid } kind;
    PlacedValue<dim> entry;
    std::vector<bool> faces{};
    NodalVector shares{}; ///< of a force at points
    double area = 0;      ///< of a force on faces
    double ratio = 1;     ///< of the load to the value of its entry
    double radius = 0;    ///< of a cap, as in Fixture::Cap

    bool is_normal() const { return kind >= Kind::pressure; }
  };

  const Discretization<dim> &discretization;
  const SurfaceIntegrator<dim> surface;
  std::vector<Load> loads;
  double time = 0;
  std::shared_ptr<LocalFormulas<dim>> local; ///< with the fields at that time
  NodalVector without_pressure;
  std::vector<double> soundness; ///< the share of a pressure that each boundary face takes
  std::shared_ptr<CrackFluid<dim>> fluid;
  bool fills_slits = false;
  std::shared_ptr<Slits<dim>> slits;
  NodalVector pressure_labels; ///< for the fluid: 1 + the number of the load at a node

  bool has_pressure() const;
  /// Of a normal load, on the share of the face that takes it.
  double pressure(const Load &load, std::size_t face, const FacePoint<dim> &point) const;
  /// The normal that it acts along, times its area over the undeformed one.
  dealii::Tensor<1, dim> loaded_area(const Load &load, std::size_t face,
                                     const FacePoint<dim> &point) const;
  /// On the undeformed area.
  double traction(const Load &load, unsigned int component, std::size_t face,
                  const FacePoint<dim> &point) const;
  /// Empty if there is none in that direction.
  PointVector body_force(unsigned int component) const;
  void add_on_faces(const Load &load, const std::vector<bool> &faces, NodalVector &force) const;
  void add_at_points(const Load &load, NodalVector &force) const;
  void read_pressures(const Parameters &parameters);
  void flood_cracks();
  void add_pressures();
  /// Gives the slits the pressures of the surfaces that they open to.
  void fill_slits();
  void condense();
  void read_fields();
};

} // namespace Embrittle
