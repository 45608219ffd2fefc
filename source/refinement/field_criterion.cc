#include <embrittle/refinement/criterion.h>

namespace Embrittle {
namespace {

template <int dim>
class FieldCriterion : public RefinementCriterion<dim> {
public:
  using RefinementCriterion<dim>::RefinementCriterion;

  void limit_sizes(const Occasion occasion, std::vector<double> &sizes) override {
    for (const auto &coupled : this->problems.coupled)
      coupled.problem->limit_sizes(occasion, sizes);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, FieldCriterion, "fields",
                            "resolves the temperature, plastic flow, and the fields of plugins.")
} // namespace
} // namespace Embrittle
