#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// For each entry of a NodalVector, whether a solve must leave it alone.
using Mask = std::vector<unsigned char>;

/// Values prescribed at the nodes of places. Where places overlap, the later one wins.
template <int dim>
class PrescribedValues {
public:
  /// For a field with `n_components` at each node. Call setup() before any use. Not collective.
  PrescribedValues(const Discretization<dim> &discretization, unsigned int n_components,
                   std::vector<PlacedValue<dim>> entries);

  /// Finds the nodes. Call it whenever the mesh has changed. Collective.
  void setup();

  /// The values at `time`, and zero at the free and the hanging nodes. Formulas get the present
  /// values of their fields. Throws InputError if one is out of range. Collective.
  NodalVector values(double time) const;

  const std::vector<PlacedValue<dim>> entries; ///< as given to the constructor
  Mask is_fixed;                               ///< for LinearSystem::is_fixed; 0 at hanging nodes
  std::vector<int> entry_at; ///< among the `entries`, for each entry of a NodalVector; -1 if free

private:
  const Discretization<dim> &discretization;
  unsigned int n_components;
};

/// A Gauss point of a boundary face. Its pointers last as long as the SurfaceIntegrator.
template <int dim>
struct FacePoint {
  dealii::Point<dim> position;             ///< in mm
  dealii::Tensor<1, dim> normal;           ///< of length 1, out of the body
  double weight;                           ///< the area that it stands for, in mm^2
  const std::vector<double> *shape_values; ///< of the nodes of the face's cell
  /// The gradient of shape function k is unit_gradients[k] * inverse_jacobian.
  const std::vector<dealii::Tensor<1, dim>> *unit_gradients = nullptr;
  dealii::Tensor<2, dim> inverse_jacobian = {}; ///< d(unit coordinate e) / d(x_d), by e and d
};

/// Integrals over the boundary faces. `faces` has a mark for each of
/// Discretization::boundary_faces, as from faces_in(). Areas are those of the whole part: see
/// Discretization::circumference().
template <int dim>
class SurfaceIntegrator {
public:
  /// The value at a point of the boundary face of that index. It must not communicate.
  using Integrand = std::function<double(std::size_t face, const FacePoint<dim> &)>;

  /// Which areas count, if strains are finite. Positions and normals are always the undeformed
  /// ones.
  enum class Areas { undeformed, deformed };

  /// It serves for all later meshes too. Not collective.
  explicit SurfaceIntegrator(const Discretization<dim> &discretization,
                             Areas areas = Areas::undeformed);

  /// Adds the integral of `integrand` N over the marked faces, for each shape function N, to one
  /// component of `result`, without condensing it. `result` must have its size. Not collective.
  void integrate(const std::vector<bool> &faces, const Integrand &integrand, NodalVector &result,
                 unsigned int n_components, unsigned int component) const;

  /// The integrals of the shape functions over the marked faces, condensed. Collective.
  NodalVector node_areas(const std::vector<bool> &faces) const;
  /// Of the marked faces of all ranks, in mm^2. Collective.
  double area(const std::vector<bool> &faces) const;
  /// The condensed weights that give one component's mean, of a vector field over a place. On a
  /// boundary the mean is by area, and elsewhere by node. Collective.
  NodalVector mean_weights(const Place<dim> &place, unsigned int component) const;

  /// For each entry, the faces of its place that no later entry of its component takes over.
  /// Collective.
  std::vector<std::vector<bool>> faces_by_entry(const std::vector<PlacedValue<dim>> &entries) const;

private:
  struct UnitPoint {
    double weight;
    std::vector<double> values;
    std::vector<dealii::Tensor<1, dim>> gradients;
  };

  const Discretization<dim> &discretization;
  Areas kind_of_areas;
  std::array<std::vector<UnitPoint>, 2 * dim> rules;
};

} // namespace Embrittle
