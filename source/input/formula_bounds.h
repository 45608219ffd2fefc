#pragma once

#include <embrittle/input/expression.h>

#include "measured_histories.h"

namespace Embrittle {

struct FormulaTree;

/// A formula in interval arithmetic. Samples can miss a short pulse or a thin layer; bounds cannot.
class FormulaBounds {
public:
  /// `text` must be one that muParser has accepted.
  FormulaBounds(const std::string &text, const Variables &variables,
                const std::map<std::string, double> &constants,
                std::shared_ptr<const MeasuredHistories> tables, std::vector<FieldVariable> fields);

  /// Without `field_values`, each field is the constant of its name.
  Enclosure operator()(const SpaceTimeBox &box, const double *field_values = nullptr) const;

  /// At one point, while the formula's only field runs through a range, as if that were the time.
  Enclosure along_field(const SpaceTimeBox &point, const Interval &range) const;

  /// The largest finite magnitude within the box, to some 10%, as far as a limited search finds it.
  double largest_magnitude(const SpaceTimeBox &box) const;

  /// Whether a limited search finds a point of the box at which the value is outside the range.
  bool leaves(const Interval &range, const SpaceTimeBox &box) const;

  /// Halves the box along the argument that the formula uses, and of which it has most of `whole`.
  std::array<SpaceTimeBox, 2> halve(const SpaceTimeBox &box, const SpaceTimeBox &whole) const;

  const std::string text;

private:
  /// In reverse Polish notation. An operation without a rule pushes a value.
  struct Operation {
    EnclosingRule rule = nullptr;
    std::size_t n_arguments = 0;
    double number = 0;
    int variable = -1, field = -1;
    const MeasuredHistory *history = nullptr;
  };

  void emit(const FormulaTree &tree, const Variables &variables,
            const std::map<std::string, double> &constants);

  /// `field` gives the enclosure of an operation that pushes a field.
  template <typename Field>
  Enclosure enclose(const SpaceTimeBox &box, const Field &field) const;

  std::shared_ptr<const MeasuredHistories> tables;
  std::vector<FieldVariable> fields;
  std::vector<Operation> operations;
  std::array<bool, 4> uses{};
  mutable std::vector<Enclosure> stack;
};

inline SpaceTimeBox centre_of(SpaceTimeBox box) {
  for (Interval &side : box)
    side = {side.middle(), side.middle()};
  return box;
}

} // namespace Embrittle
