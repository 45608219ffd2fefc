#pragma once

#include "discretization/deformation.h"
#include "discretization/local_formulas.h"
#include "discretization/slits.h"
#include "discretization/stress_forces.h"
#include "materials/damage_levels.h"

namespace Embrittle {

/// The fluid in the cracks that reach a boundary under pressure.
///
/// It fills a share s of the material, whose stress is then that of the solid, less s p. As 1 - s
/// falls with the degradation, the flanks of a crack bear p without being crushed, and the body
/// beyond gets the load of a sharp crack. The phase field needs no further term.
template <int dim>
class CrackFluid {
public:
  explicit CrackFluid(const Discretization<dim> &discretization) : discretization(discretization) {}

  /// Call whenever the mesh has changed.
  void drain() {
    pressures.assign(discretization.n_cells(), 0);
    stress.assign(discretization.n_points(), 0);
  }

  /// `labels` has, at the nodes under a pressure, 1 + its number for `pressure`, which is asked
  /// with that number and a cell. Collective.
  void flood(const Slits<dim> &slits, NodalVector labels,
             const std::function<double(std::size_t, std::size_t cell)> &pressure) {
    phase_field = discretization.fields()["phase_field"].values();
    severed = discretization.fields()["_severed"].values();
    drain();
    in_slits = slits.flood(phase_field, Damage::core, labels);
    share_errors(discretization.communicator, [&] {
      for (std::size_t c = 0; c < pressures.size(); ++c) {
        double label = 0;
        for (unsigned int k = 0; k < discretization.per_cell; ++k)
          if (const std::size_t node = discretization.node_index(c, k);
              phase_field[node] > Damage::core)
            label = std::max(label, labels[node]);
        if (label > 0)
          pressures[c] = pressure(static_cast<std::size_t>(label) - 1, c);
      }
      for (std::size_t f = 0; f < in_slits.size(); ++f)
        if (const std::size_t c = discretization.boundary_faces[f].cell; in_slits[f] > 0)
          pressures[c] = pressure(static_cast<std::size_t>(in_slits[f]) - 1, c);
    });
    discretization.evaluate(phase_field, 1, 0, &stress, nullptr);
    for (std::size_t p = 0; p < stress.size(); ++p)
      stress[p] =
          std::max(share(stress[p]), severed[p]) * pressures[discretization.cell_of_point(p)];
  }

  double pressure_in(const std::size_t cell) const { return pressures[cell]; }

  double pressure_at(const std::size_t face) const {
    return pressure_in(discretization.boundary_faces[face].cell);
  }

  /// s, on a boundary face.
  double share_at(const std::size_t face, const FacePoint<dim> &point) const {
    if (pressure_at(face) == 0)
      return 0;
    if (in_slits[face] > 0)
      return 1;
    const std::size_t cell = discretization.boundary_faces[face].cell;
    return std::max(share(value_on_face(discretization, phase_field, face, point)),
                    severed[discretization.point_index(cell, 0)]);
  }

  /// Adds the forces of s p within the body, without condensing them.
  void push(NodalVector &force) const {
    if (std::all_of(pressures.begin(), pressures.end(),
                    [](const double each) { return each == 0; }))
      return;
    if (discretization.deformation)
      return push_deformed(discretization.deformation->displacement, force);
    PointTensors<dim> no_deviator;
    no_deviator.fill(PointVector(stress.size()));
    typename Discretization<dim>::Gradient scratch;
    add_forces_of_stress<dim>(discretization, no_deviator, stress, scratch, force);
  }

  /// Adds what s p takes from the J integral, for a move of each node along an axis.
  void add_work_on_slope(const NodalVector &displacement, const unsigned int axis,
                         NodalVector &work) const {
    typename Discretization<dim>::Gradient flux, slope;
    const bool is_round = discretization.specimen.kinematics == Kinematics::axisymmetric;
    PointVector radial, source(stress.size());
    flux.fill(source);
    for (unsigned int c = 0; c < dim; ++c) {
      discretization.evaluate(displacement, dim, c, c == 0 ? &radial : nullptr, &slope);
      for (std::size_t p = 0; p < source.size(); ++p) {
        flux[c][p] += stress[p] * slope[axis][p];
        flux[axis][p] -= stress[p] * slope[c][p];
        if (const double per_radius = stress[p] / discretization.points[p][0]; is_round) {
          flux[axis][p] -= c == 0 ? per_radius * radial[p] : 0;
          source[p] -= axis == 0 ? per_radius * slope[c][p] : 0;
        }
      }
    }
    discretization.integrate(&source, &flux, work, 1, 0);
  }

private:
  const Discretization<dim> &discretization;
  NodalVector phase_field;
  PointVector severed;
  std::vector<double> pressures; ///< by cell
  std::vector<double> in_slits;  ///< by boundary face: the label that a crack has led there
  PointVector stress;            ///< s p

  /// Its nominal stress is s p times the cofactors of F.
  void push_deformed(const NodalVector &displacement, NodalVector &force) const {
    const bool is_round = discretization.specimen.kinematics == Kinematics::axisymmetric;
    std::array<typename Discretization<dim>::Gradient, dim> nominal;
    PointVector hoop;
    for (unsigned int c = 0; c < dim; ++c)
      discretization.evaluate(displacement, dim, c, c == 0 ? &hoop : nullptr, &nominal[c]);
    for (std::size_t p = 0; p < stress.size(); ++p) {
      dealii::Tensor<2, dim> gradient;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          gradient[i][j] = nominal[i][j][p] + (i == j ? 1 : 0);
      const double radius = discretization.points[p][0];
      const auto cofactors =
          (is_round ? 1 + hoop[p] / radius : 1) * Deformation<dim>::cofactors(gradient);
      for (int e = 0; e < dim * dim; ++e)
        nominal[e / dim][e % dim][p] = stress[p] * cofactors[e / dim][e % dim];
      hoop[p] = is_round ? stress[p] * dealii::determinant(gradient) / radius : 0;
    }
    for (unsigned int c = 0; c < dim; ++c)
      discretization.integrate(c == 0 ? &hoop : nullptr, &nominal[c], force, dim, c);
  }

  /// Diffuse damage takes none.
  static double share(const double phi) {
    const double sound = (1 - phi) / (1 - Damage::core);
    return std::max(1 - sound * sound, 0.0);
  }
};

} // namespace Embrittle
