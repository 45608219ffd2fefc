#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/discretization/discretization.h>

#include "geometry/input_sweep.h"

namespace Embrittle {

/// Which regions of a list each cell is in, found for all of them in one pass.
template <int dim>
class RegionsByCell {
public:
  /// The regions are numbered as in the list; -1 is none.
  struct Membership {
    int last = -1;                  ///< that has the cell
    int last_whole = -1;            ///< that has all of it
    std::vector<int> crossing = {}; ///< those whose border may run through it
    double signature = 0; ///< alike for cells that are in the same regions, and only for those
  };

  /// It has the mesh resolve the regions, so call it alike on all ranks, or after ask_for(). It
  /// does not communicate, and throws InputError on this rank alone.
  RegionsByCell(const Discretization<dim> &discretization,
                const std::vector<const Place<dim> *> &regions)
      : has_cells(regions.size()) {
    std::map<unsigned int, std::vector<int>> by_material;
    std::vector<int> everywhere;
    const std::vector<VaryingInput<dim> *> inputs = ask_for(discretization, regions);
    for (int r = 0; r < static_cast<int>(regions.size()); ++r) {
      const Place<dim> &region = *regions[r];
      if (region.condition ? inputs[r] == nullptr && region.condition->at_time(0) != 0
                           : region.is_everywhere)
        everywhere.push_back(r);
      for (const unsigned int id : region.ids)
        by_material[id].push_back(r);
    }

    InputSweep<dim, Membership> sweep(
        inputs, [&](Membership &cell, const unsigned int r, const auto &verdict) {
          const bool is_whole = verdict.kind == VaryingInput<dim>::Verdict::Kind::smooth;
          if ((*regions[r]->condition)(verdict.centre) != 0)
            add(cell, r, is_whole);
          if (!is_whole)
            cell.crossing.push_back(r);
        });
    for (const auto &cell : discretization.cells) {
      Membership &membership = cells.emplace_back(sweep.judge(cell).findings);
      for (const std::vector<int> *list : {&everywhere, &by_material[cell->material_id()]})
        for (const int r : *list)
          add(membership, r, true);
    }
  }

  /// The input of each region that has a formula of space; null for the others.
  static std::vector<VaryingInput<dim> *> ask_for(const Discretization<dim> &discretization,
                                                  const std::vector<const Place<dim> *> &regions) {
    std::vector<VaryingInput<dim> *> inputs(regions.size());
    for (std::size_t r = 0; r < regions.size(); ++r)
      if (regions[r]->condition) {
        const PlacedValue<dim> entry = {*regions[r], Expression()};
        inputs[r] = discretization.specimen.varying_inputs().in_body(
            {&entry}, VaryingInput<dim>::Use::amount, discretization.degree);
      }
    return inputs;
  }

  std::vector<Membership> cells;
  std::vector<bool> has_cells; ///< for each region, on this rank

private:
  void add(Membership &cell, const int region, const bool is_whole) {
    cell.last = std::max(cell.last, region);
    cell.last_whole = std::max(cell.last_whole, is_whole ? region : -1);
    cell.signature += 2 + std::sin(region); // no two sums of these are alike
    has_cells[region] = true;
  }
};

template <int dim>
std::vector<const Place<dim> *> regions_of(const std::vector<PlacedValue<dim>> &values) {
  std::vector<const Place<dim> *> regions;
  for (const PlacedValue<dim> &entry : values)
    regions.push_back(&entry.place);
  return regions;
}

/// As the constructor, but all ranks throw together. Collective.
template <int dim>
RegionsByCell<dim> regions_by_cell(const Discretization<dim> &discretization,
                                   const std::vector<const Place<dim> *> &regions) {
  std::optional<RegionsByCell<dim>> found;
  share_errors(discretization.communicator, [&] { found.emplace(discretization, regions); });
  return std::move(*found);
}

/// For all regions that the case gives a value. Collective.
template <int dim>
RegionsByCell<dim> regions_in_use_by_cell(const Discretization<dim> &discretization) {
  std::vector<const Place<dim> *> regions;
  for (const Place<dim> &region : discretization.specimen.regions_in_use())
    regions.push_back(&region);
  return regions_by_cell(discretization, regions);
}

} // namespace Embrittle
