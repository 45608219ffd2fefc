#pragma once

#include <embrittle/discretization/field_operator.h>
#include <embrittle/discretization/fields.h>

namespace Embrittle {

/// The share of all opening, squared, that may be overlap before contact is turned on. It is a
/// hundredth in size, which is above the errors of a solve and moves K by about 1e-4.
constexpr double tolerated_overlap = 1e-4;

/// Frictionless contact within the damaged band of a crack.
///
/// Where the band is shut, it gets back the stiffness that it has lost, against compression alone:
/// across the crack in its core, which so still slides, and along each principal axis on its
/// flanks. A stress across a shut crack is then borne exactly as by sound material.
///
/// Only cells that have been found shut in the step take part. So a crack that stays open keeps
/// elasticity linear, and as they are let go only a few times, the iteration ends. All functions
/// are collective.
template <int dim>
class CrackClosure {
public:
  /// The elastic strain at a point.
  using StrainAt = std::function<MandelVector<dim>(std::size_t)>;

  CrackClosure(const Discretization<dim> &discretization, double length_scale);

  /// Call at the start of a step, and on a new mesh.
  void forget_cells() {
    shut_cells.clear();
    n_releases = 0;
  }

  /// Takes in the cells that are shut now. Returns whether that changes the answer. An energy of
  /// the `negligible` size is rounding.
  bool find_shut_cells(const StrainAt &strain_at, const PointVector &degradation,
                       const PointVector &mu, double negligible);

  /// Adds the contact's stress and energy, and its tangent unless that is null. Not collective.
  void add_response(const StrainAt &strain_at, const PointVector &degradation,
                    const PointVector &lambda, const PointVector &mu, PointTensors<dim> &stress,
                    PointVector &energy_density, Stiffness *tangent);

  /// After a step: turns contact off if it stores next to nothing of this `energy`.
  void release_if_open(double energy);

  double is_on = 0; ///< a number, as checkpoints hold it

private:
  struct ShutCell {
    std::size_t cell;
    MandelVector<dim> across; ///< n x n, of the crack's normal n
    double doubt;             ///< 1 where the damage is too even to have a normal
  };

  /// By cell. All are zero far from damage.
  struct Openings {
    std::vector<MandelVector<dim>> means; ///< the strain that damage adds
    /// What it adds to the dilatation, which is the opening of the crack over the size of a cell.
    std::vector<double> opening;
    std::vector<double> weights;
    double own_total = 0; ///< the weighted squares of all strain of cracks, on this rank
  };

  const Discretization<dim> *discretization;
  double length_scale;
  std::vector<ShutCell> shut_cells;
  unsigned int n_releases = 0;
  double core_energy = 0; ///< of this rank

  /// The mean over each cell's neighbourhood.
  std::vector<double> smoothed(const std::vector<double> &by_cell) const;
  Openings measure_openings(const StrainAt &strain_at, const PointVector &degradation,
                            const PointVector &mu) const;
  /// If much of the crack has opened again. In tension, the flanks would resist their contraction.
  bool release_open_cells(const Openings &cells);
  void find_normals();
  /// The weighted squares of the overlap of the shut cells, without what a stress along the crack
  /// adds to it.
  double overlap_across(const Openings &cells) const;
};

} // namespace Embrittle
