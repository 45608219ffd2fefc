#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// For each entry of a NodalVector, whether a solve must leave it alone.
using Mask = std::vector<unsigned char>;

/// Values prescribed at the nodes of places. Where places overlap, the later one wins.
template <int dim>
class PrescribedValues {
public:
  PrescribedValues(const Discretization<dim> &discretization, unsigned int n_components,
                   std::vector<PlacedValue<dim>> entries);

  /// Call whenever the mesh has changed.
  void setup();

  /// The values at `time`, and zero at the free nodes.
  NodalVector values(double time) const;

  const std::vector<PlacedValue<dim>> entries;
  Mask is_fixed;
  std::vector<int> entry_at; ///< for each entry of a NodalVector; -1 where it is free

private:
  const Discretization<dim> &discretization;
  unsigned int n_components;
};

/// The quadrature rule of a boundary face.
template <int dim>
struct FacePoint {
  dealii::Point<dim> position;
  dealii::Tensor<1, dim> normal; ///< points out of the body
  double weight;
  const std::vector<double> *shape_values; ///< of the nodes of the face's cell
  /// The gradient of shape function k is unit_gradients[k] * inverse_jacobian.
  const std::vector<dealii::Tensor<1, dim>> *unit_gradients = nullptr;
  dealii::Tensor<2, dim> inverse_jacobian = {};
};

/// Integrals over the boundary faces.
template <int dim>
class SurfaceIntegrator {
public:
  using Integrand = std::function<double(std::size_t face, const FacePoint<dim> &)>;

  explicit SurfaceIntegrator(const Discretization<dim> &discretization);

  /// Adds the integral of `integrand` N over the marked faces, for each shape function N, to one
  /// component of `result`, without condensing it. Does not communicate.
  void integrate(const std::vector<bool> &faces, const Integrand &integrand, NodalVector &result,
                 unsigned int n_components, unsigned int component) const;

  /// The integrals of the shape functions over the marked faces, condensed.
  NodalVector node_areas(const std::vector<bool> &faces) const;
  double area(const std::vector<bool> &faces) const;
  /// The condensed weights that give one component's mean, of a vector field over a place.
  NodalVector mean_weights(const Place<dim> &place, unsigned int component) const;

  /// For each entry, the faces of its place that no later entry of its component takes over.
  std::vector<std::vector<bool>> faces_by_entry(const std::vector<PlacedValue<dim>> &entries) const;

private:
  struct UnitPoint {
    double weight;
    std::vector<double> values;
    std::vector<dealii::Tensor<1, dim>> gradients;
  };

  const Discretization<dim> &discretization;
  std::array<std::vector<UnitPoint>, 2 * dim> rules;
};

} // namespace Embrittle
