#pragma once

#include "varying_input.h"

namespace Embrittle {

/// Judges cells for many inputs at once. A cell is asked only about those that its parent is too
/// large for, so the cost goes with the cells plus the inputs, and not with their product.
///
/// `Findings` pass from a cell to its children. They last only as long as the mesh.
template <int dim, typename Findings>
class InputSweep {
public:
  using Cell = typename VaryingInput<dim>::Cell;
  using Verdict = typename VaryingInput<dim>::Verdict;
  /// Hears of an input, by its number, at the coarsest cell that resolves it, or else at an active
  /// one.
  using Take = std::function<void(Findings &, unsigned int, const Verdict &)>;

  struct Judged {
    Findings findings;
    std::vector<unsigned int> open; ///< the inputs that it is too large for
  };

  /// Null inputs are passed over.
  InputSweep(std::vector<VaryingInput<dim> *> inputs, Take take)
      : inputs(std::move(inputs)), take(std::move(take)) {
    for (unsigned int i = 0; i < this->inputs.size(); ++i)
      if (this->inputs[i] != nullptr)
        above_all.open.push_back(i);
  }

  Judged judge(const Cell &cell) {
    const Judged &before = parent_of(cell);
    Judged result{before.findings, {}};
    for (const unsigned int i : before.open) {
      const Verdict &verdict = inputs[i]->judge(cell, VaryingInput<dim>::whole_cell);
      const bool is_open = verdict.kind == Verdict::Kind::too_large;
      if (is_open)
        result.open.push_back(i);
      if (!is_open || !cell->has_children())
        take(result.findings, i, verdict);
    }
    return result;
  }

  /// Above a coarse cell, all inputs are open.
  const Judged &parent_of(const Cell &cell) {
    if (cell->level() == 0 || above_all.open.empty())
      return above_all;
    const std::uint64_t number = std::uint64_t{256} * cell->parent_index() + cell->level();
    const auto known = parents.find(number);
    return known != parents.end() ? known->second
                                  : parents.emplace(number, judge(cell->parent())).first->second;
  }

private:
  std::vector<VaryingInput<dim> *> inputs;
  Take take;
  Judged above_all{};
  std::unordered_map<std::uint64_t, Judged> parents;
};

} // namespace Embrittle
