#pragma once

#include <embrittle/discretization/discretization.h>

#include "regions_by_cell.h"

namespace Embrittle {

/// The cells in which some of the given inputs jump. Such a cell takes means over its two sides, so
/// that a layer has its true thickness wherever the faces of the cells lie.
template <int dim>
class CutCells {
public:
  using Values = std::vector<PlacedValue<dim>>;
  using Use = typename VaryingInput<dim>::Use;
  using Verdict = typename VaryingInput<dim>::Verdict;

  /// Call it on all ranks. It also has the mesh resolve these inputs together.
  CutCells(const Discretization<dim> &discretization, const std::vector<const Values *> &inputs,
           const Use use, const double time = 0)
      : discretization(discretization), time(time) {
    std::vector<const PlacedValue<dim> *> entries;
    for (const Values *values : inputs) {
      RegionsByCell<dim>::ask_for(discretization, regions_of(*values));
      for (const PlacedValue<dim> &entry : *values)
        entries.push_back(&entry);
    }
    VaryingInput<dim> *input =
        discretization.specimen.varying_inputs().in_body(entries, use, discretization.degree, time);
    for (std::size_t c = 0; input != nullptr && c < discretization.n_cells(); ++c)
      if (const Verdict &verdict = input->judge(discretization.cells[c], input->whole_cell);
          !verdict.rule.empty())
        cells.emplace_back(c, &verdict);
  }

  double value_at(const Values &values, const std::size_t cell,
                  const dealii::Point<dim> &point) const {
    return formula_at(values, cell, point)(point, time);
  }

  /// The last of the `values` whose region has this point of the cell; else the first.
  const Expression &formula_at(const Values &values, const std::size_t cell,
                               const dealii::Point<dim> &point) const {
    if (values.size() == 1)
      return values[0].value;
    auto known = regions.find(&values);
    if (known == regions.end())
      known = regions.try_emplace(&values, discretization, regions_of(values)).first;
    const auto &membership = known->second.cells[cell];
    int last = std::max(membership.last_whole, 0);
    for (const int r : membership.crossing)
      last = r > last && (*values[r].place.condition)(point) != 0 ? r : last;
    return values[last].value;
  }

  template <typename Function>
  static double mean(const Verdict &verdict, const Function &function) {
    double sum = 0;
    for (const auto &[point, weight] : verdict.rule)
      sum += weight * function(point);
    return sum;
  }

  /// Sets the nodes of each cut cell to the mean of `function(cell, point)`.
  template <typename Function>
  void set_means(const Function &function, CellNodeVector &field) const {
    for (const auto &cut : cells)
      std::fill_n(&field[cut.first * discretization.per_cell], discretization.per_cell,
                  mean(*cut.second, [&](const auto &point) { return function(cut.first, point); }));
  }

  std::vector<std::pair<std::size_t, const Verdict *>> cells;

private:
  const Discretization<dim> &discretization;
  double time;
  mutable std::map<const Values *, RegionsByCell<dim>> regions; ///< of the lists asked about
};

/// As values_at_points(), for an input of the given use.
template <int dim>
PointVector values_at_points(const Discretization<dim> &discretization,
                             const std::vector<PlacedValue<dim>> &values,
                             typename VaryingInput<dim>::Use use, double time);

/// As values_at_cell_nodes(), for an input of the given use.
template <int dim>
CellNodeVector values_at_cell_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values,
                                    typename VaryingInput<dim>::Use use, double time = 0);

} // namespace Embrittle
