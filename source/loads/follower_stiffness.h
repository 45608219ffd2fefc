#pragma once

#include "discretization/deformation.h"

namespace Embrittle {

/// How the forces of pressures change as their surface moves. It is symmetric for a surface that is
/// closed or held at its edges, and only that part is kept. Nothing here communicates.
template <int dim>
class FollowerStiffness {
public:
  explicit FollowerStiffness(const Discretization<dim> &discretization)
      : discretization(discretization) {
    const auto unit_nodes = unit_lattice<dim>(discretization.degree + 1, 0);
    for (unsigned int number = 0; number < 2 * dim; ++number)
      for (unsigned int k = 0; k < discretization.per_cell; ++k)
        if (unit_nodes[k][number / 2] == number % 2)
          nodes_of_face[number].push_back(k);
  }

  void clear() { matrices.clear(); }

  /// Adds that of the pressure at a point of a boundary face.
  void add(const std::size_t face, const FacePoint<dim> &point, const double pressure) {
    const std::vector<unsigned int> &nodes =
        nodes_of_face[discretization.boundary_faces[face].number];
    const std::size_t size = nodes.size() * dim;
    std::vector<double> &matrix = matrices[face];
    matrix.resize(size * size);
    const auto here = discretization.deformation->on_face(face, point);
    for (std::size_t column = 0; column < size; ++column) {
      const dealii::Tensor<1, dim> change =
          change_of_area(here, point, nodes[column / dim], column % dim);
      for (std::size_t row = 0; row < size; ++row) {
        const double half = pressure * point.weight * (*point.shape_values)[nodes[row / dim]] *
                            change[row % dim] / 2;
        matrix[row * size + column] += half;
        matrix[column * size + row] += half;
      }
    }
  }

  /// With a complete field, and without condensing.
  void add_product(const NodalVector &field, NodalVector &product) const {
    std::vector<std::size_t> indices;
    for (const auto &[face, matrix] : matrices) {
      const auto [cell, number] = discretization.boundary_faces[face];
      indices.clear();
      for (const unsigned int k : nodes_of_face[number])
        for (unsigned int c = 0; c < dim; ++c)
          indices.push_back(discretization.node_index(cell, k) * dim + c);
      auto entry = matrix.begin();
      for (const std::size_t row : indices)
        for (const std::size_t column : indices)
          product[row] += *entry++ * field[column];
    }
  }

private:
  const Discretization<dim> &discretization;
  std::array<std::vector<unsigned int>, 2 * dim> nodes_of_face;
  std::map<std::size_t, std::vector<double>> matrices; ///< by boundary face

  /// By one component of the displacement of node `k` of the cell. The area is of second degree in
  /// it, so a central difference is exact.
  dealii::Tensor<1, dim> change_of_area(const typename Deformation<dim>::OnFace &here,
                                        const FacePoint<dim> &point, const unsigned int k,
                                        const unsigned int component) const {
    const Kinematics kinematics = discretization.specimen.kinematics;
    dealii::Tensor<1, dim> change;
    for (const double sign : {-1., 1.}) {
      auto moved = here;
      moved.gradient[component] += sign * (*point.unit_gradients)[k] * point.inverse_jacobian;
      if (kinematics == Kinematics::axisymmetric && component == 0)
        moved.hoop += sign * (*point.shape_values)[k] / point.position[0];
      change += sign / 2 * moved.area(point.normal);
    }
    // As the edge of a sheet flows, it thins by half as much as it stretches.
    if (const auto area = here.area(point.normal); kinematics == Kinematics::plane_stress)
      change -= change * area / (2 * area.norm_square()) * area;
    return change;
  }
};

} // namespace Embrittle
