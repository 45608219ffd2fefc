#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

template <int dim>
class TipField;

/// The prescribed displacements of a case: at nodes, and as the means that pins hold.
template <int dim>
class Supports {
public:
  static void declare_parameters(Parameters &parameters);
  Supports(const Parameters &parameters, const Discretization<dim> &discretization);

  /// Whether the case gives none. The specimen's own, and its planes of symmetry, do not count.
  bool is_empty() const { return !has_given_entries && !tip_field; }
  /// Those at nodes, then those of pins.
  std::vector<PlacedValue<dim>> entries() const;
  /// Call whenever the mesh has changed.
  void setup();
  /// Throws InputError if a place is empty or the body is free to move.
  void check() const;
  /// Scales a displacement to fit the values at `time`, which is exact under proportional loading,
  /// and then imposes them.
  void impose(const double time, NodalVector &displacement) const {
    impose(time, displacement, true);
  }
  /// As impose(), and moves nothing but the supports.
  void impose_unscaled(const double time, NodalVector &displacement) const {
    impose(time, displacement, false);
  }

  const Mask &is_fixed() const { return at_nodes.is_fixed; }
  double load_factor = 1;               ///< of all prescribed values
  std::vector<NodalVector> pin_weights; ///< of the means that pins prescribe

private:
  const Parameters &parameters;
  const Discretization<dim> &discretization;
  const SurfaceIntegrator<dim> surface;
  std::vector<PlacedValue<dim>> pins;
  bool has_given_entries = false;
  PrescribedValues<dim> at_nodes;
  std::shared_ptr<TipField<dim>> tip_field;

  void impose(double time, NodalVector &displacement, bool scales) const;

  /// Returns the entries at nodes, and keeps those of pins.
  std::vector<PlacedValue<dim>> read_entries();
};

} // namespace Embrittle
