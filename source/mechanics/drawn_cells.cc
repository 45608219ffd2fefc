#include <embrittle/problems/coupled_problem.h>
#include <embrittle/problems/problems.h>

#include "discretization/deformation.h"
#include "refinement/error_estimate.h"

namespace Embrittle {
namespace {

/// Refines cells that large strains have drawn out, until the deformed mesh has no kinks. Such
/// cells lock, and their stress and their work then look smooth.
template <int dim>
class DrawnCells : public CoupledProblem<dim> {
public:
  using CoupledProblem<dim>::CoupledProblem;

  bool is_active() const override { return this->discretization.deformation != nullptr; }
  void meet(Problems<dim> &problems) override { elasticity = &problems.elasticity(); }

  void limit_sizes(const Occasion occasion, std::vector<double> &sizes) const override {
    if (occasion != Occasion::solution)
      return;
    const Discretization<dim> &discretization = this->discretization;
    const double fineness = std::max(mesh_fineness(this->parameters), 1.0);
    const double tolerance = usual_kink / (fineness * fineness);
    const double smallest = smallest_useful_size(this->parameters, this->specimen);
    const PointVector energy = elasticity->work_density();
    const double total = discretization.integral(energy);
    const auto &gradient = elasticity->gradient;
    auto smooth = gradient;
    for (auto &row : smooth)
      for (PointVector &entry : row)
        discretization.evaluate(discretization.recover_at_nodes(entry), 1, 0, &entry, nullptr);
    // A crack is a kink by nature, and smaller cells at a sharp tip only distort sooner.
    const Deformation<dim> &shape = *discretization.deformation;
    const std::vector<bool> at_crack = shape.cells_beside(shape.brokenness),
                            at_tip = shape.cells_beside(shape.is_distorted);
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      double kink = 0, stretch = 1, own_energy = 0;
      for (unsigned int q = 0; q < discretization.per_cell && !at_crack[c] && !at_tip[c]; ++q) {
        const std::size_t p = discretization.point_index(c, q);
        dealii::Tensor<2, dim> own, gap;
        for (int i = 0; i < dim; ++i)
          for (int j = 0; j < dim; ++j) {
            own[i][j] = gradient[i][j][p] + (i == j ? 1 : 0);
            gap[i][j] = smooth[i][j][p] - gradient[i][j][p];
          }
        own_energy += discretization.weights[p] * energy[p];
        kink = std::max(kink, (gap * dealii::invert(own)).norm());
        stretch = std::max(stretch, own.norm() / std::sqrt(dim));
      }
      const double size = discretization.cell_sizes[c];
      const double share =
          std::max(tolerance / kink, least_energy * tolerance * total / (kink * own_energy));
      if (kink * own_energy > 0)
        sizes[c] = std::min(sizes[c], std::max({size * std::pow(share, 1. / discretization.degree),
                                                size / 2, std::min(size, smallest / stretch)}));
    }
  }

private:
  /// The jump of the deformation gradient between cells, as a strain of the deformed body.
  static constexpr double usual_kink = 0.2;
  /// A cell with a smaller share of all energy may have a larger kink, as those at a sharp tip do.
  static constexpr double least_energy = 0.005;
  const Elasticity<dim> *elasticity = nullptr;
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, DrawnCells, "drawn cells", "")
} // namespace
} // namespace Embrittle
