#include <embrittle/base/errors.h>
#include <embrittle/problems/material.h>
#include <embrittle/refinement/criterion.h>

#include "problems/finest_cell.h"

namespace Embrittle {
namespace {

template <int dim>
class SizeCriterion : public RefinementCriterion<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_formula("Mesh refinement/Largest cell", "", "mm", Range::positive(),
                               of_space, "If given, no cell is larger than this at its centre.");
  }

  explicit SizeCriterion(const Problems<dim> &problems) : RefinementCriterion<dim>(problems) {
    if (!problems.parameters.text("Mesh refinement/Largest cell").empty())
      largest = problems.parameters.formula("Mesh refinement/Largest cell");
  }

  void limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) override {
    if (largest)
      share_errors(this->discretization.communicator, [&] {
        for (std::size_t c = 0; c < sizes.size(); ++c)
          sizes[c] = std::min(sizes[c], (*largest)(this->discretization.cells[c]->center()));
      });
  }

protected:
  std::optional<Expression> largest;
};

template <int dim>
class UniformCriterion : public SizeCriterion<dim> {
public:
  explicit UniformCriterion(const Problems<dim> &problems) : SizeCriterion<dim>(problems) {
    if (!can_break(problems.parameters))
      problems.parameters.fail("Mesh refinement/Criteria",
                               "'uniform' needs a length scale, but nothing can break. Use "
                               "Mesh refinement/Largest cell.");
    this->largest = Expression(finest_cell_size(problems.parameters));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, SizeCriterion, "size", "applies Largest cell.")
EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, UniformCriterion, "uniform",
                            "makes all cells as small as those along a crack.")
} // namespace
} // namespace Embrittle
