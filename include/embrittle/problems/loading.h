#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

/// The supports and loads of a case, and the force and displacement that it reports.
template <int dim>
class Loading {
public:
  static void declare_parameters(Parameters &parameters);
  Loading(const Parameters &parameters, const Discretization<dim> &discretization);

  bool is_empty() const { return supports.entries.empty() && pins.empty() && loads.empty(); }

  /// Call whenever the mesh has changed.
  void setup();
  /// Throws InputError if a place is empty or the body is free to move.
  void check() const;
  void set_time(double time);

  /// Takes the pressure off broken material, which it would blow away.
  void follow_damage(const PointVector &degradation);

  /// Scales a displacement to fit the prescribed values, which is exact under proportional loading,
  /// and then imposes them.
  void impose(NodalVector &displacement) const;

  /// `residual` is the condensed external minus internal force.
  double measured_force(const NodalVector &residual) const;
  double measured_displacement(const NodalVector &displacement) const;

  const Mask &is_fixed() const { return supports.is_fixed; }
  std::vector<NodalVector> pin_weights; ///< of the means that pins prescribe
  NodalVector external_force;           ///< condensed
  bool has_external_force = false;

private:
  struct Load {
    enum class Kind { traction, pressure, force, body_force } kind;
    PlacedValue<dim> entry;
    std::vector<bool> faces{};
    NodalVector nodes{};
    double extent = 0; ///< the area, or the number of points
  };

  const Parameters &parameters;
  const Discretization<dim> &discretization;
  const SurfaceIntegrator<dim> surface;
  std::vector<PlacedValue<dim>> pins;
  PrescribedValues<dim> supports;
  std::vector<Load> loads;
  std::optional<PlacedValue<dim>> measure;

  double time = 0;
  NodalVector prescribed, force_without_pressure;
  std::vector<double> pin_values;
  std::vector<bool> measured_faces;
  NodalVector measured_nodes, measured_mean, measured_reactions;
  double measured_load = 0;

  std::vector<PlacedValue<dim>> read_directed(const std::string &path) const;
  std::vector<PlacedValue<dim>> read_supports();
  void read_measure();
  void setup_loads();
  void setup_measure();
  NodalVector in_component(const NodalVector &scalar, unsigned int component) const;
  NodalVector mean_weights(const Place<dim> &place, unsigned int component) const;
  void add_surface_load(const Load &load, const std::vector<bool> &faces, NodalVector &force,
                        const PointVector *degradation = nullptr) const;
  void add_body_forces();
  /// The loads that act on the measured place.
  void measure_loads(const PointVector *degradation);
};

} // namespace Embrittle
