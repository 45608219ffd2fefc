#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

/// The displacement of the rim of a boundary layer: the first two terms of Williams' series.
template <int dim>
class TipField {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_formula("Loading/Stress intensity", "", "MPa sqrt(m)", {}, of_time,
                               "K in mode I, which moves the rim of the boundary layer.");
    parameters.declare_formula("Loading/T stress", "0", "MPa", {}, of_time,
                               "The T-stress, parallel to the crack, beside the Stress intensity.");
  }

  TipField(const Parameters &parameters, const Discretization<dim> &discretization)
      : discretization(discretization), intensity(parameters.formula("Loading/Stress intensity")),
        t_stress(parameters.formula("Loading/T stress")) {
    const Specimen<dim> &specimen = discretization.specimen;
    if (parameters.choice("Geometry/Model") != "boundary layer")
      parameters.fail("Loading/Stress intensity",
                      "only the Geometry/Model 'boundary layer' takes it. Choose that, or load the "
                      "specimen by a Displacement or a Force.");
    rim = specimen.place("Loading/Stress intensity", "rim");
    young = required_by_region(parameters, specimen, "Material/Young modulus");
    poisson = required_by_region(parameters, specimen, "Material/Poisson ratio");
  }

  /// Fixes the entries on the rim that are still free. Collective.
  void setup(Mask &is_fixed) {
    const NodalVector on_rim = nodes_in(discretization, rim);
    const PointVector moduli = values_at_points(discretization, young);
    const PointVector ratios = values_at_points(discretization, poisson);
    const bool is_plane_stress = discretization.specimen.kinematics == Kinematics::plane_stress;
    entries.clear();
    for (std::size_t c = 0; c < discretization.n_cells(); ++c)
      for (unsigned int k = 0; k < discretization.per_cell; ++k) {
        const std::size_t node = discretization.node_index(c, k);
        if (on_rim[node] == 0)
          continue;
        const std::size_t p = discretization.point_index(c, k);
        const double nu = ratios[p], mu = moduli[p] / (2 * (1 + nu));
        const double kappa = is_plane_stress ? (3 - nu) / (1 + nu) : 3 - 4 * nu;
        const dealii::Point<dim> &x = discretization.node_positions[node];
        // The two faces of the crack are in one place, so the cell tells which this is.
        const double angle = std::atan2(std::copysign(x[1], discretization.points[p][1]), x[0]);
        const double size =
            std::sqrt(1000 * x.norm() / (2 * M_PI)) * (kappa - std::cos(angle)) / (2 * mu);
        for (unsigned int d = 0; d < 2; ++d)
          if (std::exchange(is_fixed[node * dim + d], 1) == 0)
            entries.push_back({node * dim + d,
                               size * (d == 0 ? std::cos(angle / 2) : std::sin(angle / 2)),
                               (d == 0 ? kappa + 1 : kappa - 3) / (8 * mu) * x[d]});
      }
  }

  /// Throws InputError, on all ranks, if a formula is not finite.
  void set(const double time, NodalVector &prescribed) const {
    const double k = intensity.at_time(time), t = t_stress.at_time(time);
    for (const Entry &entry : entries)
      prescribed[entry.index] = k * entry.by_intensity + t * entry.by_t_stress;
  }

private:
  struct Entry {
    std::size_t index;
    double by_intensity, by_t_stress;
  };

  const Discretization<dim> &discretization;
  Expression intensity, t_stress;
  Place<dim> rim;
  std::vector<PlacedValue<dim>> young, poisson;
  std::vector<Entry> entries;
};

} // namespace Embrittle
