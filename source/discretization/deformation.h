#pragma once

#include <embrittle/discretization/conditions.h>

#include "anisotropy.h"

namespace Embrittle {

/// Why a run ends whose cells can no longer follow the flow.
constexpr const char *limit_of_distortion = "limit of distortion";

/// The deformed shape of a body with finite strains, for what acts on it and flows in it. All
/// fields stay on the undeformed mesh.
template <int dim>
class Deformation {
public:
  /// The deformation at a point of the surface.
  struct OnFace {
    dealii::Tensor<2, dim> gradient; ///< F, in the plane of a 2D case
    double hoop = 1, thickness = 1;  ///< the stretches out of that plane

    /// Nanson's formula: the normal times the area that a unit of area has become.
    dealii::Tensor<1, dim> area(const dealii::Tensor<1, dim> &normal) const {
      return hoop * thickness * cofactors(gradient) * normal;
    }
  };

  Deformation(const Discretization<dim> &discretization, const NodalVector &displacement)
      : displacement(displacement), discretization(discretization) {}

  /// det F times the inverse of its transpose, also where F is singular.
  static dealii::Tensor<2, dim> cofactors(const dealii::Tensor<2, dim> &f) {
    dealii::Tensor<2, dim> result;
    for (int i = 0; i < dim; ++i)
      if constexpr (dim == 2)
        result[i] = (i == 0 ? 1. : -1.) * dealii::cross_product_2d(f[1 - i]);
      else
        result[i] = dealii::cross_product_3d(f[(i + 1) % 3], f[(i + 2) % 3]);
    return result;
  }

  OnFace on_face(const std::size_t face, const FacePoint<dim> &point) const {
    const std::size_t cell = discretization.boundary_faces[face].cell;
    OnFace result;
    result.thickness = thickness.empty() ? 1 : 0;
    for (unsigned int k = 0; k < discretization.per_cell; ++k) {
      const double *own = &displacement[discretization.node_index(cell, k) * dim];
      for (int c = 0; c < dim; ++c)
        result.gradient[c] += own[c] * (*point.unit_gradients)[k];
      if (discretization.specimen.kinematics == Kinematics::axisymmetric)
        result.hoop += (*point.shape_values)[k] * own[0] / point.position[0];
      if (!thickness.empty())
        result.thickness +=
            (*point.shape_values)[k] * thickness[discretization.cell_node_index(cell, k)];
    }
    result.gradient = result.gradient * point.inverse_jacobian;
    for (int c = 0; c < dim; ++c)
      result.gradient[c][c] += 1;
    return result;
  }

  /// The deformed area of metal over the undeformed one. The mouth of a crack adds none.
  double area_ratio(const std::size_t face, const FacePoint<dim> &point) const {
    const std::size_t cell = discretization.boundary_faces[face].cell;
    double opened = 0;
    for (unsigned int q = 0; q < discretization.per_cell; ++q)
      opened = std::max(opened, brokenness[discretization.point_index(cell, q)]);
    return 1 + (1 - opened) * (on_face(face, point).area(point.normal).norm() - 1);
  }

  /// Whether a cell has a distorted point, and no crack.
  bool has_distorted(const std::size_t cell) const {
    double distorted = 0, opened = 0;
    for (unsigned int q = 0; q < discretization.per_cell; ++q) {
      distorted += is_distorted[discretization.point_index(cell, q)];
      opened += brokenness[discretization.point_index(cell, q)];
    }
    return distorted > 0 && opened == 0;
  }

  /// The cells that have a point with such a mark, and those that touch them. Collective.
  std::vector<bool> cells_beside(const PointVector &marks) const {
    NodalVector at_nodes(discretization.nodes().n_local);
    for (std::size_t p = 0; p < marks.size(); ++p)
      for (unsigned int k = 0; marks[p] > 0 && k < discretization.per_cell; ++k)
        at_nodes[discretization.node_index(discretization.cell_of_point(p), k)] = 1;
    discretization.nodes().share_maximum(at_nodes, 1);
    std::vector<bool> result(discretization.n_cells());
    for (std::size_t i = 0; i < discretization.n_cell_nodes(); ++i)
      if (at_nodes[discretization.nodes().of_cell(0)[i]] != 0)
        result[i / discretization.per_cell] = true;
    return result;
  }

  const NodalVector &displacement;
  /// Gives J C^-1, by which an isotropic conductivity acts on the undeformed mesh.
  std::function<Anisotropy<dim>()> conductance;
  CellNodeVector thickness; ///< the stretch along z; empty unless in plane stress
  PointVector brokenness;   ///< from 0 to 1: the share of the strain that is the opening of a crack
  PointVector is_distorted; ///< 1 where a cell no longer follows the flow of its material

private:
  const Discretization<dim> &discretization;
};

} // namespace Embrittle
